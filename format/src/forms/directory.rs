//! Reads and checks a directory. Its constraints stay in the file, and are decoded again whenever they are wanted.

use super::template::Template;
use super::word_bytes::read_field;
use super::{Cursor, Form, Kind, MAX_ARRAY_NAME_BYTES, MAX_DIMENSIONS, Word, restate};
use crate::Semantics;
use crate::error::{Checked, require};
use crate::layout::Shape;
use crate::stated::terms::ranges;
use crate::stated::{
    Aggregate, Constraint, CostFunction, Declaration, Language, MAX_DECIMALS, Objective, Outline, Table,
};
use crate::tuples::Tuples;

/// In the order of their codes.
pub(super) const LANGUAGES: [Language; 4] = [Language::Xcsp2, Language::Xcsp3, Language::Wcsp, Language::Cfn];
pub(super) const AGGREGATES: [Aggregate; 5] =
    [Aggregate::Sum, Aggregate::Product, Aggregate::Minimum, Aggregate::Maximum, Aggregate::NValues];
/// The head of a constraint on the first template. Lesser heads are kinds.
pub(super) const FIRST_TEMPLATE: u64 = 64;

#[derive(Debug)]
pub struct Directory {
    pub(super) templates: Vec<Template>,
    pub constraint_count: usize,
    /// The constraints end the directory, and take so many bytes.
    constraint_bytes: usize,
}

/// A constraint as it is stored.
#[derive(Default)]
pub(super) struct Record {
    pub template: Option<usize>,
    pub arguments: Vec<Word>,
    /// Without a template it is the constraint. With one it is room to fill that in.
    pub form: Form,
    pub scope: Vec<Word>,
}

/// Reads the front of a directory, which tells where the tuples lie.
pub fn read_relations(cursor: &mut Cursor) -> Checked<(Language, Vec<Shape>)> {
    let language = *LANGUAGES.get(cursor.get::<usize>()?).ok_or("the language is unknown")?;
    let shape = |cursor: &mut Cursor| {
        let (code, arity, width, rows, is_starred): (u8, _, _, _, bool) = cursor.get()?;
        require(code <= 2, "its semantics is unknown")?;
        require(code < 2 || !is_starred, "it is soft and starred")?;
        let semantics = if code == 1 { Semantics::Conflicts } else { Semantics::Supports };
        let default_cost = (code == 2).then(|| cursor.get()).transpose()?;
        Ok(Shape { semantics, arity, width, rows, is_starred, default_cost })
    };
    Ok((language, cursor.list("relation", shape)?))
}

impl Directory {
    /// Reads what follows the relations.
    pub fn read(mut cursor: Cursor, language: Language, tuples: &Tuples, file: &[u8]) -> Checked<(Outline, Self)> {
        let outline = read_outline(&mut cursor, language)?;
        let template = |cursor: &mut Cursor| {
            let (parameters, mut form) = (cursor.get()?, Form::default());
            form.read(cursor.get()?, cursor, outline.variables.len())?;
            Template::new(parameters, form)
        };
        let mut templates = cursor.list("template", template)?;
        let (constraint_count, constraint_bytes) = (cursor.count()?, cursor.0.len());

        let is_weighted = outline.objective.as_ref().is_some_and(Objective::is_weighted);
        let is_signed = matches!(outline.objective, Some(Objective::SignedCost { .. }));
        let mut are_transitions = vec![false; tuples.shapes.len()];
        let mut check = |form: &Form| {
            let is_soft = matches!(form.kind, Kind::SoftTable | Kind::SoftExpression | Kind::CostFunction);
            require(is_weighted || !is_soft, "it is soft, but the instance is not weighted")?;
            let constraint = restate::constraint(form, &tuples.shapes)?;
            require(is_signed || !has_negative_cost(&constraint), "it has a negative cost, but costs have no sign")?;
            each_automaton(&constraint, &mut |relation| {
                if !are_transitions[relation as usize] {
                    check_transitions(tuples.table(file, relation))?;
                    are_transitions[relation as usize] = true;
                }
                Ok(())
            })
        };
        let mut record = Record::default();
        for index in 0..constraint_count {
            let checked = record.read(&mut cursor, &outline).and_then(|()| match record.template {
                None if record.form.as_plain_table(&tuples.shapes).is_some() => Ok(()),
                None => check(&record.form),
                Some(template) => {
                    let template = templates.get_mut(template).ok_or("its template does not exist")?;
                    template.check_member(&record.arguments, &mut record.form, &mut check)
                }
            });
            checked.map_err(|what| format!("constraint {index}: {what}"))?;
        }
        require(cursor.0.is_empty(), "stray bytes follow the directory")?;
        Ok((outline, Directory { templates, constraint_count, constraint_bytes }))
    }

    /// Where the constraints start in the `bytes` of this directory.
    pub(super) fn records<'a>(&self, bytes: &'a [u8]) -> Cursor<'a> {
        Cursor(&bytes[bytes.len() - self.constraint_bytes..])
    }

    pub fn constraints(&self, bytes: &[u8], outline: &Outline, shapes: &[Shape]) -> impl Iterator<Item = Constraint> {
        let (mut cursor, mut record) = (self.records(bytes), Record::default());
        let mut next = move || {
            record.read(&mut cursor, outline)?;
            if let Some(template) = record.template.map(|template| &self.templates[template]) {
                if let Some(constraint) = template.stamp(&record.arguments) {
                    return Ok(constraint);
                }
                template.fill(&record.arguments, &mut record.form)?;
            }
            restate::constraint(&record.form, shapes)
        };
        (0..self.constraint_count).map(move |_| next().expect("the constraint was checked when the file was opened"))
    }
}

impl Record {
    #[inline]
    pub fn read(&mut self, cursor: &mut Cursor, outline: &Outline) -> Checked<()> {
        let (head, variables) = (cursor.uint()?, outline.variables.len());
        self.template = head.checked_sub(FIRST_TEMPLATE).map(|template| template.try_into().unwrap_or(usize::MAX));
        self.arguments.clear();
        self.scope.clear();
        match self.template {
            Some(_) => read_field(cursor, variables, &mut self.arguments)?,
            None => self.form.read(head, cursor, variables)?,
        }
        if outline.language == Language::Xcsp2 && (self.template.is_some() || !self.form.kind.lists_its_scope()) {
            read_field(cursor, variables, &mut self.scope)?;
            require(self.scope.iter().all(|word| word.is_leaf()), "its scope is not variables and constants")?;
        }
        Ok(())
    }
}

fn read_outline(cursor: &mut Cursor, language: Language) -> Checked<Outline> {
    let domains = cursor.list("domain", |cursor| {
        let mut words = Vec::new();
        read_field(cursor, 0, &mut words).and_then(|()| ranges(&words))
    })?;
    let variables = cursor.list("variable", |cursor| {
        let domain: u32 = cursor.get()?;
        require((domain as usize) < domains.len(), "its domain does not exist").map(|()| domain)
    })?;
    let declarations = cursor.list("declaration", read_declaration)?;
    let symbols = cursor.list("symbol", |cursor| cursor.get::<&str>().map(String::from))?;
    let mut labels = Vec::new();
    if language == Language::Cfn {
        labels = cursor.list("variable", |cursor| cursor.list("label", |it| it.get::<&str>().map(String::from)))?;
        require(labels.len() == variables.len(), "the labels are not those of the variables")?;
    }
    let objective = read_objective(cursor, variables.len()).map_err(|what| format!("the objective: {what}"))?;
    let outline = Outline { language, domains, variables, declarations, symbols, labels, objective };
    check_names(&outline)?;
    Ok(outline)
}

fn read_declaration(cursor: &mut Cursor) -> Checked<Declaration> {
    let name = cursor.get::<&str>()?;
    let shape: Vec<u32> = cursor.list("dimension", Cursor::get)?;
    let holes: Vec<u32> = cursor.list("hole", Cursor::get)?;
    require(shape.is_empty() || name.len() <= MAX_ARRAY_NAME_BYTES, "its name is too long")?;
    let cells = shape.iter().try_fold(1, |cells: u32, &size| cells.checked_mul(size));
    let cells = cells.filter(|&cells| cells > 0 && shape.len() <= MAX_DIMENSIONS).ok_or("its shape is out of range")?;
    let are_in_order = holes.is_sorted_by(|hole, next| hole < next) && holes.last().is_none_or(|&last| last < cells);
    require(are_in_order, "its holes are not ascending cells")?;
    Ok(Declaration { name: name.into(), shape, holes, is_symbolic: cursor.get()? })
}

fn check_names(outline: &Outline) -> Checked<()> {
    let is_symbols = |&(low, high): &(i64, i64)| low >= 0 && high < outline.symbols.len() as i64;
    let may_be_symbolic: Vec<bool> = outline.domains.iter().map(|domain| domain.iter().all(is_symbols)).collect();
    let mut unnamed = &outline.variables[..];
    for Declaration { shape, holes, is_symbolic, .. } in &outline.declarations {
        let count = shape.iter().product::<u32>() as usize - holes.len();
        let named = unnamed.split_off(..count).ok_or("more variables are named than exist")?;
        let are_symbols = || named.iter().all(|&domain| may_be_symbolic[domain as usize]);
        require(!is_symbolic || are_symbols(), "a value of a symbolic variable is no symbol")?;
    }
    require(unnamed.is_empty() || outline.declarations.is_empty(), "some variables have no name")
}

fn read_objective(cursor: &mut Cursor, variables: usize) -> Checked<Option<Objective>> {
    Ok(Some(match cursor.get::<u8>()? {
        0 => return Ok(None),
        3 => Objective::Cost { initial: cursor.get()?, top: cursor.get()? },
        4 => {
            let (is_maximised, decimals, bound) = cursor.get()?;
            require(decimals <= MAX_DECIMALS, "it has too many decimals")?;
            Objective::SignedCost { is_maximised, decimals, bound }
        }
        5 => {
            let values = cursor.list("value", |cursor| read_value(cursor.get()?, cursor, variables))?;
            require(values.len() >= 2, "it orders fewer than two values")?;
            Objective::Lexicographic(values)
        }
        goal => read_value(goal, cursor, variables)?,
    }))
}

fn read_value(goal: u8, cursor: &mut Cursor, variables: usize) -> Checked<Objective> {
    require(matches!(goal, 1 | 2), "its goal is unknown")?;
    let aggregate = *AGGREGATES.get(cursor.get::<usize>()?).ok_or("its aggregate is unknown")?;
    let mut form = Form::default();
    for _list_and_coefficients in 0..2 {
        read_field(cursor, variables, &mut form.words)?;
        form.end_field();
    }
    restate::objective(goal == 2, aggregate, &form)
}

fn has_negative_cost(constraint: &Constraint) -> bool {
    let Constraint::SoftGlobal(functions) = constraint else { return false };
    functions.iter().any(|function| {
        let CostFunction::Automaton { automaton, .. } = function else { return false };
        let ends = automaton.starts.iter().chain(&automaton.finals).map(|end| end[1]);
        ends.chain(automaton.transitions.iter().map(|step| step[3])).any(i64::is_negative)
    })
}

/// Visits each relation that the constraint uses as transitions.
fn each_automaton(constraint: &Constraint, visit: &mut impl FnMut(u32) -> Checked<()>) -> Checked<()> {
    match constraint {
        Constraint::Regular { transitions, .. } | Constraint::Mdd { transitions, .. } => visit(*transitions),
        Constraint::Logic { operands, .. } => operands.iter().try_for_each(|operand| each_automaton(operand, visit)),
        _ => Ok(()),
    }
}

/// The rows must be `(from, value, to)`.
fn check_transitions(transitions: Table) -> Checked<()> {
    require(transitions.star.is_none(), "its transitions are starred")?;
    let is_automaton = transitions.arity == 3 && transitions.semantics == Semantics::Supports;
    require(is_automaton, "its transitions are not supports of arity 3")?;
    let ends = |row| [0, 2].map(|column| transitions.value(row, column));
    (0..transitions.rows()).flat_map(ends).try_fold(0, mention).map(drop)
}

/// The number of states after one more mention.
fn mention(count: i64, state: i64) -> Checked<i64> {
    require((0..=count).contains(&state), "its states are not numbered by first mention")?;
    Ok(count.max(state + 1))
}
