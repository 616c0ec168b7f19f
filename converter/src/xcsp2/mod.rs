//! Walks an XCSP 2.x document and copies each item into the native file, in the order of the XML.

mod constraint;
mod expression;
mod globals;
mod names;
mod parameters;
mod predicate;
mod relation;
mod soft_tuples;
mod tagged;
mod tuples;

use arcwise_format::forms::{Kind, Word};
use arcwise_format::stated::{Declaration, INFINITE_COST};

use crate::error::Fault;
use crate::input::{Document, Tag};
use crate::output::Output;
use crate::text::numbers;
use constraint::{Scratch, WrittenConstraint};
use names::{Names, Reference};

const NO_QCSP: &str = "quantified instances (QCSP) are not supported";

pub fn read(document: &mut Document, root: &Tag, output: &mut Output) -> Result<(), Fault> {
    let mut reader = Reader {
        document,
        output,
        names: Names::default(),
        scratch: Scratch::default(),
        has_variables: false,
        weights: Weights { line: None, initial: 0, top: INFINITE_COST, is_maximised: false },
        early_variables: Vec::new(),
        early_constraints: Vec::new(),
    };
    reader.read_instance(root)?;
    reader.resolve_early_items()?;
    reader.state_weights()
}

struct Reader<'a, 'b, 'c> {
    document: &'a mut Document<'b>,
    output: &'a mut Output<'c>,
    names: Names,
    scratch: Scratch,
    has_variables: bool,
    weights: Weights,
    /// Sections may come in any order, so an item that names something unknown waits for the end of the file.
    early_variables: Vec<(usize, Tag)>,
    early_constraints: Vec<WrittenConstraint<Box<str>>>,
}

struct Weights {
    /// A line that shows the instance to be weighted, if it is.
    line: Option<u64>,
    initial: u64,
    top: u64,
    /// FRODO can ask for the greatest total.
    is_maximised: bool,
}

impl Reader<'_, '_, '_> {
    fn read_instance(&mut self, root: &Tag) -> Result<(), Fault> {
        self.read_kind_of_problem(root)?;
        while let Some(section) = self.child_of_section(root)? {
            self.has_variables |= section.name == "variables";
            match section.name.as_str() {
                "presentation" => self.read_kind_of_problem(&section).and_then(|()| self.document.skip()),
                "agents" => self.document.skip(),
                "domains" => self.read_section(&section, "domain", "nbDomains", Self::read_domain),
                "variables" => self.read_section(&section, "variable", "nbVariables", Self::read_variable),
                "relations" => self.read_section(&section, "relation", "nbRelations", Self::read_relation),
                "predicates" => self.read_section(&section, "predicate", "nbPredicates", Self::read_predicate),
                "functions" => self.read_section(&section, "function", "nbFunctions", Self::read_predicate),
                "constraints" => self.read_section(&section, "constraint", "nbConstraints", Self::read_constraint),
                "quantification" => Err(section.fault(Fault::unsupported(NO_QCSP))),
                _ => Err(section.unsupported_in(root)),
            }?;
        }
        if self.has_variables { Ok(()) } else { Err(root.fault("<variables> is missing")) }
    }

    /// This is all that `<presentation>` is read for.
    fn read_kind_of_problem(&mut self, tag: &Tag) -> Result<(), Fault> {
        self.weights.is_maximised |= tag.optional("maximize").is_some_and(|it| it.eq_ignore_ascii_case("true"));
        let refusal = match tag.optional("type").unwrap_or_default().to_ascii_uppercase().as_str() {
            "" | "CSP" => return Ok(()),
            "WCSP" => {
                self.weights.line = Some(tag.line);
                return Ok(());
            }
            "QCSP" | "QCSP+" => NO_QCSP.into(),
            other => format!("instances of type {other} are not supported in XCSP 2.x, only CSP and WCSP"),
        };
        Err(Fault::at(tag.line, Fault::unsupported(refusal)))
    }

    /// The next child that is no `<extension>`. Text between the children is passed over with a warning.
    fn child_of_section(&mut self, section: &Tag) -> Result<Option<Tag>, Fault> {
        loop {
            let warn = |stray: Fault| {
                self.output
                    .warnings
                    .push(Fault { message: format!("{} in <{}>", stray.message, section.name), ..stray });
                Ok(())
            };
            match self.document.child_or(warn)? {
                Some(tag) if tag.name == "extension" => self.document.skip()?,
                other => return Ok(other),
            }
        }
    }

    fn read_section(
        &mut self,
        section: &Tag,
        item: &str,
        count_attribute: &str,
        read_item: fn(&mut Self, Tag) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        for (name, cost) in [("initialCost", &mut self.weights.initial), ("maximalCost", &mut self.weights.top)] {
            if let Some(written) = section.optional(name) {
                *cost = soft_tuples::cost(written).map_err(|fault| section.fault(fault.within(name)))?;
                self.weights.line = Some(section.line);
            }
        }
        let mut count = 0;
        while let Some(tag) = self.child_of_section(section)? {
            match tag.name.as_str() {
                name if name == item => read_item(self, tag)?,
                "var" | "array" => return Err(tag.fault("this is XCSP3, but <instance> lacks format=\"XCSP3\"")),
                _ => return Err(tag.unsupported_in(section)),
            }
            count += 1;
        }
        self.output.warnings.check_count(section, count_attribute, count);
        Ok(())
    }

    fn read_domain(&mut self, tag: Tag) -> Result<(), Fault> {
        if tag.optional("values").is_some() {
            return Err(tag.fault(Fault::unsupported("values in an attribute (XCSP 1.x) are not supported")));
        }
        let text = tagged::text(self.document, &tag)?;
        let words: Result<Vec<_>, _> = text.split_ascii_whitespace().map(numbers::value_or_range).collect();
        let words = words.map_err(|fault| tag.fault(fault))?;
        let others = |word: &Word| if let Word::Range(low, high) = *word { high.abs_diff(low) } else { 0 };
        let values = words.iter().map(others).fold(words.len() as u64, u64::saturating_add);
        self.output.warnings.check_count(&tag, "nbValues", values);
        self.names.domains.define(&tag, self.output.builder.add_domain(&words))
    }

    fn read_variable(&mut self, tag: Tag) -> Result<(), Fault> {
        if let Some(child) = tagged::child(self.document)? {
            return Err(child.unsupported_in(&tag));
        }
        let variables = &mut self.output.variables;
        let index = variables.variables.len();
        self.names.define_variable(&tag, index as u32)?;
        let (name, domain) = (tag.required("name")?.into(), self.names.domains.get(tag.required("domain")?));
        variables.variables.push(domain.unwrap_or(0));
        variables.declarations.push(Declaration { name, shape: Vec::new(), holes: Vec::new(), is_symbolic: false });
        if domain.is_none() {
            self.early_variables.push((index, tag));
        }
        Ok(())
    }

    fn read_relation(&mut self, tag: Tag) -> Result<(), Fault> {
        let (reference, rows) = relation::read(self.document, &tag, &mut self.output.builder)?;
        if let Reference::Relation { kind: Kind::SoftTable, .. } = reference {
            self.weights.line.get_or_insert(tag.line);
        }
        self.names.references.define(&tag, reference)?;
        self.output.warnings.check_count(&tag, "nbTuples", rows);
        self.output.drain()
    }

    /// A function is a predicate whose value is a cost.
    fn read_predicate(&mut self, tag: Tag) -> Result<(), Fault> {
        let (parameters, mut form) = predicate::read(self.document, &tag)?;
        if tag.name == "function" {
            form.kind = Kind::SoftExpression;
            self.weights.line.get_or_insert(tag.line);
        }
        let index = self.output.builder.add_template(parameters, form).map_err(|what| tag.fault(what))?;
        self.names.references.define(&tag, Reference::Predicate { index, parameters })
    }

    fn read_constraint(&mut self, tag: Tag) -> Result<(), Fault> {
        let written = WrittenConstraint::read(self.document, &tag, &mut self.output.warnings)?;
        // Once one constraint waits, all later ones do, to keep their order.
        let may_try = self.has_variables && self.early_constraints.is_empty();
        if !may_try || written.add(&self.names, &mut self.scratch, self.output).is_err() {
            self.early_constraints.push(written.into_owned());
        }
        Ok(())
    }

    fn resolve_early_items(&mut self) -> Result<(), Fault> {
        for (index, tag) in self.early_variables.drain(..) {
            let name = tag.required("domain")?;
            let domain = self.names.domains.get(name).ok_or_else(|| tag.fault(format!("undefined domain {name}")))?;
            self.output.variables.variables[index] = domain;
        }
        self.early_constraints.drain(..).try_for_each(|it| it.add(&self.names, &mut self.scratch, self.output))
    }

    fn state_weights(&mut self) -> Result<(), Fault> {
        let Weights { line: Some(line), initial, top, is_maximised } = self.weights else { return Ok(()) };
        if is_maximised {
            return Err(Fault::at(line, Fault::unsupported("costs with maximize=\"true\" are not supported")));
        }
        self.output.builder.set_costs(initial, top);
        self.output.note_objective(line);
        Ok(())
    }
}
