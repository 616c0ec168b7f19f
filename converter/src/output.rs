//! Gathers what the reader of a language makes.

use arcwise_format::forms::{Builder, Variables};
use arcwise_format::stated::Language;

use crate::error::Fault;
use crate::warnings::Warnings;

/// Called after each relation, to drain the builder.
pub type Sink<'a> = &'a mut dyn FnMut(&mut Builder) -> Result<(), Fault>;

/// Where the input states its constraints and its objective. None of it reaches the native file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Origins {
    /// One for each stated constraint, in order.
    pub constraints: Vec<Origin>,
    pub objective_line: Option<u64>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// Its `name` or `id`. Member `i` of a group or a slide `g` is `g[i]`, unless it has an id of its own.
    pub name: Option<String>,
    /// That of the `<args>` for a member of a group.
    pub line: u64,
}

#[derive(Default)]
pub struct Output<'a> {
    pub builder: Builder,
    pub variables: Variables,
    pub warnings: Warnings,
    /// Given one, each relation goes there as soon as it is read.
    sink: Option<Sink<'a>>,
    /// Kept only on request.
    origins: Option<&'a mut Origins>,
}

pub struct Transcript {
    /// The native file, less what went to the sink.
    pub bytes: Vec<u8>,
    pub warnings: Vec<Fault>,
}

impl<'a> Output<'a> {
    pub fn with_sink(sink: Sink<'a>) -> Self {
        Output { sink: Some(sink), ..Output::default() }
    }

    pub fn with_origins(origins: &'a mut Origins) -> Self {
        Output { origins: Some(origins), ..Output::default() }
    }

    /// Ends the file, which was read from this language.
    pub fn finish(self, language: Language) -> Result<Transcript, Fault> {
        let bytes = self.builder.finish(language, &self.variables)?;
        Ok(Transcript { bytes, warnings: self.warnings.into_list() })
    }

    /// Call it after each relation.
    pub fn drain(&mut self) -> Result<(), Fault> {
        self.sink.as_mut().map_or(Ok(()), |sink| sink(&mut self.builder))
    }

    /// Call it after each constraint.
    pub fn note_constraint(&mut self, line: u64, name: impl FnOnce() -> Option<String>) {
        if let Some(origins) = &mut self.origins {
            origins.constraints.push(Origin { name: name(), line });
        }
    }

    pub fn note_objective(&mut self, line: u64) {
        if let Some(origins) = &mut self.origins {
            origins.objective_line = Some(line);
        }
    }
}
