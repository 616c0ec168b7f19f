//! Walks an XCSP3 document and copies each variable, constraint and objective into the native file, in order.
//!
//! `variables` declares what `names` then resolves. `parts` gathers the children of an element, `scanner` reads their
//! text, and `constraint` lays that out as the fields of a form, which `group` may use as a template.

mod attributes;
mod automaton;
mod constraint;
mod group;
mod hybrid;
mod logic;
mod names;
mod parts;
mod roles;
mod scanner;
mod size;
mod tuples;
mod variables;

use arcwise_format::forms::{Form, Kind};
use arcwise_format::stated::Aggregate;

use crate::error::Fault;
use crate::input::{Document, Tag};
use crate::output::Output;
use names::Names;
use parts::Layout;
use roles::Roles;
use size::Expansion;

pub fn read(document: &mut Document, root: &Tag, output: &mut Output) -> Result<(), Fault> {
    let kind = root.optional("type").unwrap_or_default().to_ascii_uppercase();
    if !matches!(kind.as_str(), "" | "CSP" | "COP") {
        return Err(root.fault(Fault::unsupported(format!("the type {kind} is not supported, only CSP and COP"))));
    }
    let (names, form, roles, expansion) = Default::default();
    let mut reader = Reader { document, output, names, form, roles, expansion, has_objective: false };
    reader.read_instance(root)?;
    match (kind.as_str(), reader.has_objective) {
        ("CSP", true) => reader.output.warnings.add(root, "its type is CSP, but it has an objective, which decides"),
        ("COP", false) => reader.output.warnings.add(root, "its type is COP, but it has no objective"),
        _ => {}
    }
    reader.output.variables.symbols = reader.names.symbols.into_list();
    Ok(())
}

struct Reader<'a, 'b, 'c> {
    document: &'a mut Document<'b>,
    output: &'a mut Output<'c>,
    names: Names,
    /// The constraint or the template read last.
    form: Form,
    /// Those of the parameters of that template.
    roles: Roles,
    expansion: Expansion,
    has_objective: bool,
}

impl Reader<'_, '_, '_> {
    fn read_instance(&mut self, root: &Tag) -> Result<(), Fault> {
        let mut has_variables = false;
        while let Some(section) = self.document.child()? {
            has_variables |= section.name == "variables";
            match section.name.as_str() {
                "variables" => self.read_variables(&section),
                "constraints" => self.read_constraints(&section),
                "objectives" => self.read_objectives(&section),
                "annotations" => self.document.skip(),
                _ => Err(section.unsupported_in(root)),
            }?;
        }
        if has_variables { Ok(()) } else { Err(root.fault("<variables> is missing")) }
    }

    fn read_constraints(&mut self, section: &Tag) -> Result<(), Fault> {
        attributes::check(section)?;
        let mut open_blocks = 0;
        loop {
            match self.document.child()? {
                None if open_blocks == 0 => return Ok(()),
                None => open_blocks -= 1,
                Some(tag) => match tag.name.as_str() {
                    "block" => attributes::check(&tag).map(|()| open_blocks += 1),
                    "group" => self.read_group(&tag),
                    "slide" => self.read_slide(&tag),
                    _ => self.read_constraint(&tag),
                }?,
            }
        }
    }

    fn read_constraint(&mut self, tag: &Tag) -> Result<(), Fault> {
        if let Some(blank) = self.read_whole_form(tag, false)? {
            blank.close(0, self.output);
        }
        self.output.builder.add_constraint(&self.form, None).map_err(|what| tag.fault(what))?;
        self.output.note_constraint(tag.line, || tag.optional("id").map(String::from));
        Ok(())
    }

    fn read_objectives(&mut self, section: &Tag) -> Result<(), Fault> {
        while let Some(tag) = self.document.child()? {
            if !matches!(tag.name.as_str(), "minimize" | "maximize") {
                return Err(tag.unsupported_in(section));
            }
            if std::mem::replace(&mut self.has_objective, true) && section.optional("combination") != Some("lexico") {
                let refusal = "several objectives are not supported, unless they have combination=\"lexico\"";
                return Err(tag.fault(Fault::unsupported(refusal)));
            }
            self.read_objective(&tag)?;
        }
        Ok(())
    }

    fn read_objective(&mut self, tag: &Tag) -> Result<(), Fault> {
        let kind = tag.optional("type").unwrap_or("expression");
        let aggregate = match kind {
            "expression" | "sum" => Aggregate::Sum,
            "product" => Aggregate::Product,
            "minimum" => Aggregate::Minimum,
            "maximum" => Aggregate::Maximum,
            "nValues" => Aggregate::NValues,
            _ => return Err(tag.fault(Fault::unsupported(format!("the type {kind} is not supported")))),
        };
        attributes::check(tag)?;
        self.expansion.start_constraint();
        let parts = self.read_measured_parts(tag)?;
        let mut layout = Layout::new(parts, &self.names, self.form.start(Kind::default()), &mut self.roles, false);
        layout.list("list")?;
        if kind == "expression" && scanner::term_count(&layout.form.words) != 1 {
            return Err(tag.fault("expected one expression, or a type such as sum"));
        }
        layout.optional("coeffs")?.finish()?;
        let is_maximised = tag.name == "maximize";
        self.output.builder.add_objective(is_maximised, aggregate, &self.form).map_err(|what| tag.fault(what))?;
        self.output.note_objective(tag.line);
        Ok(())
    }
}
