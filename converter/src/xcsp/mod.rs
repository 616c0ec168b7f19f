//! Walks an XCSP document and copies each item into the native file, in the order of the XML.

mod constraint;
mod expression;
mod globals;
mod names;
mod numbers;
mod plain_tuples;
mod predicate;
mod relation;
mod tuples;
mod warnings;

use std::io::Read;

use arcwise_format::{Domain, Instance, Variable, Writer};

use crate::error::Fault;
use crate::input::{Document, Tag};
use constraint::WrittenConstraint;
use names::{Names, Reference};
use warnings::Warnings;

const NO_WCSP: &str = "weighted instances (WCSP) are not supported";
const NO_QCSP: &str = "quantified instances (QCSP) are not supported";
const NO_XCSP3: &str = "XCSP3 is not supported, only XCSP 2.0 and 2.1";

/// Called after each relation, to drain the writer.
type Sink<'a> = &'a mut dyn FnMut(&mut Writer) -> Result<(), Fault>;

pub struct Transcript {
    /// The native file, less what went to the sink.
    pub bytes: Vec<u8>,
    pub warnings: Vec<Fault>,
}

/// Converts `file`. Given a `sink`, each relation goes there as soon as it is read.
pub fn transcribe<'a>(file: impl Read + 'a, sink: Option<Sink<'a>>) -> Result<Transcript, Fault> {
    let mut transcriber = Transcriber {
        document: Document::new(file)?,
        writer: Writer::default(),
        sink,
        instance: Instance::default(),
        names: Names::default(),
        relation_count: 0,
        early_variables: Vec::new(),
        early_constraints: Vec::new(),
        warnings: Warnings::default(),
    };
    transcriber.read_instance()?;
    transcriber.resolve_early_items()?;
    let Transcriber { writer, instance, warnings, .. } = transcriber;
    Ok(Transcript { bytes: writer.finish(&instance).map_err(Fault::general)?, warnings: warnings.into_list() })
}

struct Transcriber<'a> {
    document: Document<'a>,
    writer: Writer,
    sink: Option<Sink<'a>>,
    instance: Instance,
    names: Names,
    relation_count: usize,
    /// Sections may come in any order, so an item that names something unknown waits for the end of the file.
    early_variables: Vec<(usize, Tag)>,
    early_constraints: Vec<WrittenConstraint<Box<str>>>,
    warnings: Warnings,
}

impl Transcriber<'_> {
    fn read_instance(&mut self) -> Result<(), Fault> {
        let root = self.document.child()?.ok_or_else(|| Fault::at(1, "there is no root element"))?;
        if root.name != "instance" {
            return Err(Fault::at(root.line, format!("the root element is <{}>, but XCSP has <instance>", root.name)));
        }
        check_kind_of_problem(&root)?;
        let mut has_variables = false;
        while let Some(section) = self.document.child()? {
            has_variables |= section.name == "variables";
            match section.name.as_str() {
                "presentation" => check_kind_of_problem(&section).and_then(|()| self.document.skip()),
                "domains" => self.read_section(&section, "domain", "nbDomains", Self::read_domain),
                "variables" => self.read_section(&section, "variable", "nbVariables", Self::read_variable),
                "relations" => self.read_section(&section, "relation", "nbRelations", Self::read_relation),
                "predicates" => self.read_section(&section, "predicate", "nbPredicates", Self::read_predicate),
                "constraints" => self.read_section(&section, "constraint", "nbConstraints", Self::read_constraint),
                "quantification" => Err(section.fault(NO_QCSP)),
                "functions" => Err(section.fault(NO_WCSP)),
                _ => Err(section.unsupported_in(&root)),
            }?;
        }
        if !has_variables {
            return Err(root.fault("<variables> is missing"));
        }
        // Reading on to the end of the file finds trailing junk, and lets a decompressor verify its checksum.
        self.document.nothing(&root)
    }

    fn read_section(
        &mut self,
        section: &Tag,
        item: &str,
        count_attribute: &str,
        read_item: fn(&mut Self, Tag) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        if section.optional("maximalCost").or(section.optional("initialCost")).is_some() {
            return Err(section.fault(NO_WCSP));
        }
        let mut count = 0;
        while let Some(tag) = self.document.child()? {
            match tag.name.as_str() {
                name if name == item => read_item(self, tag)?,
                "var" | "array" => return Err(tag.fault(NO_XCSP3)),
                _ => return Err(tag.unsupported_in(section)),
            }
            count += 1;
        }
        self.warnings.check_count(section, count_attribute, count);
        Ok(())
    }

    fn read_domain(&mut self, tag: Tag) -> Result<(), Fault> {
        if tag.optional("values").is_some() {
            return Err(tag.fault("values in an attribute (XCSP 1.x) are not supported"));
        }
        self.names.domains.define(&tag, self.instance.domains.len() as u32)?;
        let ranges = numbers::ranges(&self.document.text(&tag)?).map_err(|what| tag.fault(what))?;
        let values = ranges.iter().map(|&(low, high)| u64::from(high.abs_diff(low)) + 1).sum();
        self.warnings.check_count(&tag, "nbValues", values);
        self.instance.domains.push(Domain { ranges });
        Ok(())
    }

    fn read_variable(&mut self, tag: Tag) -> Result<(), Fault> {
        self.document.nothing(&tag)?;
        let index = self.instance.variables.len();
        self.names.define_variable(&tag, index as u32)?;
        let domain = self.names.domains.get(tag.required("domain")?);
        self.instance.variables.push(Variable { name: tag.required("name")?.into(), domain: domain.unwrap_or(0) });
        if domain.is_none() {
            self.early_variables.push((index, tag));
        }
        Ok(())
    }

    fn read_relation(&mut self, tag: Tag) -> Result<(), Fault> {
        let (arity, rows) = relation::read(&mut self.document, &tag, &mut self.writer)?;
        self.names.references.define(&tag, Reference::Relation { index: self.relation_count as u32, arity })?;
        self.relation_count += 1;
        self.warnings.check_count(&tag, "nbTuples", rows);
        self.sink.as_mut().map_or(Ok(()), |sink| sink(&mut self.writer))
    }

    fn read_predicate(&mut self, tag: Tag) -> Result<(), Fault> {
        let predicate = predicate::read(&mut self.document, &tag)?;
        let index = self.instance.predicates.len() as u32;
        self.names.references.define(&tag, Reference::Predicate { index, parameters: predicate.parameters })?;
        self.instance.predicates.push(predicate);
        Ok(())
    }

    fn read_constraint(&mut self, tag: Tag) -> Result<(), Fault> {
        let written = WrittenConstraint::read(&mut self.document, &tag, &mut self.warnings)?;
        // Once one constraint waits, all later ones do, to keep their order.
        if self.early_constraints.is_empty()
            && let Ok(constraint) = written.resolve(&self.names)
        {
            self.instance.constraints.push(constraint);
        } else {
            self.early_constraints.push(written.into_owned());
        }
        Ok(())
    }

    fn resolve_early_items(&mut self) -> Result<(), Fault> {
        for (index, tag) in self.early_variables.drain(..) {
            let name = tag.required("domain")?;
            let domain = self.names.domains.get(name).ok_or_else(|| tag.fault(format!("undefined domain {name}")))?;
            self.instance.variables[index].domain = domain;
        }
        for written in self.early_constraints.drain(..) {
            self.instance.constraints.push(written.resolve(&self.names)?);
        }
        Ok(())
    }
}

/// Refuses other formats and other problems. This is all that `<presentation>` is read for.
fn check_kind_of_problem(tag: &Tag) -> Result<(), Fault> {
    let format = tag.optional("format").unwrap_or_default().to_ascii_uppercase();
    if format.trim_start_matches("XCSP").trim_start().starts_with('3') {
        return Err(Fault::at(tag.line, NO_XCSP3));
    }
    match tag.optional("type").unwrap_or_default().to_ascii_uppercase().as_str() {
        "" | "CSP" => Ok(()),
        "WCSP" => Err(Fault::at(tag.line, NO_WCSP)),
        "QCSP" | "QCSP+" => Err(Fault::at(tag.line, NO_QCSP)),
        other => Err(Fault::at(tag.line, format!("instances of type {other} are not supported, only CSP"))),
    }
}
