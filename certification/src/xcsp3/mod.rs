//! Reads XCSP3 the plain way: the whole document first, then the variables, the constraints and the objective.

mod constraint;
mod hybrid;
mod lists;
mod names;
mod parts;
mod relations;
mod size;
mod variables;

pub use lists::repeated;
use lists::{Ranges, operator};
pub use names::Names;
use parts::{Parts, flag, refuse_foreign_attributes};
use relations::{States, UNKNOWN_ARITY};

use crate::Result;
use crate::input::{Element, Located, natural};
use crate::limits::CONSTRAINT_WORDS;
use crate::problem::{
    ABSENT, AGGREGATES, Body, Constraint, Field, Form, Kind, Language, Objective, Role, Source, Template, Word,
    role_at, terms,
};

pub fn read(root: &Element) -> Located<Source> {
    root.only_children(&["variables", "constraints", "objectives", "annotations"]).map_err(|what| root.fault(what))?;
    if let Some(other) = root.attribute("type").ok().filter(|kind| !["CSP", "COP"].contains(&&*kind.to_uppercase())) {
        return Err(root.fault(format!("instances of type {other:?} are not supported")));
    }
    let items = |name| root.children.iter().filter(move |section| section.name == name).flat_map(|it| &it.children);
    let mut reader = Reader::default();
    reader.source.problem.language = Language::Xcsp3;
    size::check_variables(items("variables"))?;
    for element in items("variables") {
        reader.declare(element).map_err(|what| element.fault(what))?;
    }
    items("constraints").chain(items("objectives")).try_for_each(|element| size::check(element, &reader.names))?;
    items("constraints").try_for_each(|element| reader.constraints(element))?;
    for element in items("objectives") {
        reader.objective(element).map_err(|what| element.fault(what))?;
    }
    let is_lexico = |section: &Element| section.attribute("combination") == Ok("lexico");
    if reader.source.problem.objectives.len() > 1 && !root.child("objectives").is_some_and(is_lexico) {
        return Err(root.fault("several objectives are not supported, unless they have combination=\"lexico\"".into()));
    }
    let Reader { mut source, names, .. } = reader;
    // A blank table in a template without uses is as wide as its list without `%...`.
    for template in &source.problem.templates {
        for leaf in template.form.leaves().map_err(|what| root.fault(what))? {
            let relation = leaf.relation().map(|position| &mut source.problem.relations[position]);
            if let Some(relation) = relation.filter(|it| it.arity == UNKNOWN_ARITY) {
                relation.arity = terms(&leaf.fields[1]).iter().filter(|term| **term != [Word::Rest]).count().max(1);
            }
        }
    }
    (source.problem.declarations, source.problem.symbols) = names.finish();
    Ok(source)
}

#[derive(Default)]
struct Reader {
    source: Source,
    names: Names,
    /// Those of the last automaton.
    states: States,
}

impl Reader {
    fn constraints(&mut self, element: &Element) -> Located<()> {
        let here = |what| element.fault(what);
        if ["block", "group", "slide"].contains(&&*element.name) {
            refuse_foreign_attributes(element, &[]).map_err(here)?;
        }
        match &*element.name {
            "block" => element.children.iter().try_for_each(|child| self.constraints(child)),
            "group" => self.group(element),
            "slide" => self.slide(element).map_err(here),
            _ => {
                let form = self.form(element).map_err(here)?;
                refuse_parameters(form.fields.iter().flatten()).map_err(here)?;
                self.constrain(Body::Form(form), element, element.line).map_err(here)
            }
        }
    }

    fn form(&mut self, element: &Element) -> Result<Form> {
        let Reader { source, names, states, .. } = self;
        constraint::Reader { names, relations: &mut source.problem.relations, states }.read(element, 0)
    }

    fn group(&mut self, group: &Element) -> Located<()> {
        let (model, template) = self.template(group, "args").map_err(|what| group.fault(what))?;
        let Template { parameters, form } = &self.source.problem.templates[template];
        let (parameters, roles) = (*parameters, form.roles().map_err(|what| model.fault(what))?);
        for args in group.children.iter().filter(|child| child.name == "args") {
            let special = |position, word: &str| match role_at(&roles, parameters, position)? {
                Role::Operator => Some(operator(word)),
                Role::State => Some(Ok(Word::Constant(self.states.number(word)))),
            };
            let arguments = args.plain_text().and_then(|text| self.names.arguments(text, special));
            arguments.and_then(|it| self.call(template, it, model, args.line)).map_err(|what| args.fault(what))?;
        }
        Ok(())
    }

    fn slide(&mut self, slide: &Element) -> Result<()> {
        let (model, template) = self.template(slide, "list")?;
        let Template { parameters, form } = &self.source.problem.templates[template];
        let lists: Vec<&Element> = slide.children.iter().filter(|child| child.name == "list").collect();
        let has_rest = form.fields.iter().flatten().any(|&word| word == Word::Rest);
        let lone_window = (lists.len() == 1 && !has_rest).then_some(*parameters);
        let is_circular = flag(slide, "circular", false)?;

        let fields = lists.iter().map(|list| self.names.list(list.plain_text()?, Ranges::Expand));
        let fields: Vec<Field> = fields.collect::<Result<_>>()?;
        let mut tracks = Vec::new();
        for (list, field) in lists.iter().zip(&fields) {
            let number = |name| list.attribute(name).map_or(Ok(1), natural::<usize>);
            tracks.push((terms(field), number("offset")?, lone_window.map_or_else(|| number("collect"), Ok)?));
        }
        let Some((first, step @ 1.., width)) = tracks.first() else {
            return Err("expected a <list> with a positive offset".into());
        };
        let starts = (0..first.len()).step_by(*step).filter(|start| is_circular || *width <= first.len() - start);
        let (windows, width) = (starts.count(), tracks.iter().map(|track| track.2).fold(0, usize::saturating_add));
        CONSTRAINT_WORDS.check(width).and_then(|()| self.names.spend(windows.saturating_mul(width)))?;
        for window in 0..windows {
            let mut arguments = Vec::new();
            for (items, offset, collect) in &tracks {
                for position in (0..*collect).map(|step| window.saturating_mul(*offset).saturating_add(step)) {
                    let position = if is_circular { position % items.len().max(1) } else { position };
                    let item = items.get(position).ok_or("a list is too short for the windows of the first")?;
                    arguments.extend_from_slice(item);
                }
            }
            self.call(template, arguments, model, slide.line)?;
        }
        Ok(())
    }

    /// Adds the template of a group or a slide: its one child that is not named `other`.
    fn template<'a>(&mut self, parent: &'a Element, other: &str) -> Result<(&'a Element, usize)> {
        let mut models = parent.children.iter().filter(|child| child.name != other);
        let (Some(model), None) = (models.next(), models.next()) else { return Err("expected one template".into()) };
        let form = self.form(model)?;
        let needed = |word: &Word| if let Word::Parameter(position) = word { position + 1 } else { 0 };
        let parameters = form.fields.iter().flatten().map(needed).max().unwrap_or(0);
        self.source.problem.templates.push(Template { parameters, form });
        Ok((model, self.source.problem.templates.len() - 1))
    }

    fn call(&mut self, template: usize, arguments: Field, model: &Element, line: usize) -> Result<()> {
        refuse_parameters(&arguments)?;
        self.constrain(Body::Call { template, arguments }, model, line)
    }

    /// Adds a constraint, unless it lacks arguments or is not as long as its table.
    fn constrain(&mut self, body: Body, element: &Element, line: usize) -> Result<()> {
        let form = self.source.problem.form(&body)?;
        for leaf in form.leaves()? {
            let (Kind::Table, Some(position)) = (leaf.kind, leaf.relation()) else { continue };
            let (length, relation) = (terms(&leaf.fields[1]).len(), &mut self.source.problem.relations[position]);
            if relation.arity == UNKNOWN_ARITY {
                relation.arity = length;
            }
            if length == 0 || length != relation.arity {
                return Err(format!("the list has {length} items, but the tuples have {}", relation.arity));
            }
        }
        self.source.labels.push(format!("{} (line {line})", element.title()));
        self.source.problem.constraints.push(Constraint { body, scope: None });
        Ok(())
    }

    fn objective(&mut self, element: &Element) -> Result<()> {
        if !["minimize", "maximize"].contains(&&*element.name) {
            return Err("expected <minimize> or <maximize>".into());
        }
        let kind = element.attribute("type").unwrap_or("expression");
        let aggregate = AGGREGATES.into_iter().find(|&name| name == if kind == "expression" { "sum" } else { kind });
        let aggregate = aggregate.ok_or_else(|| format!("objectives of type {kind:?} are not supported"))?;
        let mut parts = Parts::of(element, "list", &mut self.names);
        let list = match kind {
            "expression" => parts.text("list").and_then(|text| parts.names.expression(text))?,
            _ => parts.list("list")?,
        };
        let coefficients = parts.list_or("coeffs", &ABSENT)?;
        parts.finish()?;
        refuse_parameters(list.iter().chain(&coefficients))?;
        let is_maximised = element.name == "maximize";
        self.source.problem.objectives.push(Objective::Value { is_maximised, aggregate, list, coefficients });
        Ok(())
    }
}

fn refuse_parameters<'a>(words: impl IntoIterator<Item = &'a Word>) -> Result<()> {
    match words.into_iter().any(|word| matches!(word, Word::Parameter(_) | Word::Rest)) {
        true => Err("only a template has parameters".into()),
        false => Ok(()),
    }
}
