//! Chooses the reader for a file, and gathers what that reader makes.

use std::io::Read;

use arcwise_format::stated::Language;
use arcwise_format::version_2::{Builder, Variables};

use crate::error::Fault;
use crate::input::{self, Document};
use crate::warnings::Warnings;
use crate::{wcsp, xcsp2, xcsp3};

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

    /// Converts `file`, whose language is told by its content.
    pub fn transcribe(mut self, file: impl Read) -> Result<Transcript, Fault> {
        let (start, text) = input::text(file).map_err(|error| Fault::at(1, error))?;
        let language = match start.trim_ascii_start().first() {
            None | Some(b'<') => self.read_xml(Document::new(text))?,
            _ if wcsp::is_header(&start) => wcsp::read(text, &mut self).map(|()| Language::Wcsp)?,
            _ => return Err(Fault::at(1, "expected XML, or the header of a .wcsp file: a name and four numbers")),
        };
        let bytes = self.builder.finish(language, &self.variables)?;
        Ok(Transcript { bytes, warnings: self.warnings.into_list() })
    }

    fn read_xml(&mut self, mut document: Document) -> Result<Language, Fault> {
        let root = document.child()?.ok_or_else(|| Fault::at(1, "there is no root element"))?;
        if root.name != "instance" {
            return Err(Fault::at(root.line, format!("the root element is <{}>, but XCSP has <instance>", root.name)));
        }
        let format = root.optional("format").unwrap_or_default().to_ascii_uppercase();
        let language = match format.trim_start_matches("XCSP").trim_start().starts_with('3') {
            true => xcsp3::read(&mut document, &root, self).map(|()| Language::Xcsp3)?,
            false => xcsp2::read(&mut document, &root, self).map(|()| Language::Xcsp2)?,
        };
        // Reading on to the end of the file finds trailing junk, and lets a decompressor verify its checksum.
        document.nothing(&root).map(|()| language)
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
