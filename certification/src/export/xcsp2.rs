//! Writes XCSP 2.1. The native file names only variables, so all else is named by its position.

use std::collections::HashSet;

use super::{MISSHAPEN, PROLOGUE, choice, escaped, join, number, spelling};
use crate::problem::{
    Body, CONDITIONS, Constraint, Field, Form, INFINITE_COST, Kind, Objective, Problem, Relation, Semantics, Template,
    Word,
};
use crate::{Result, functional};

/// An unused predicate can claim any number of parameters in a few bytes; this bounds the text written for them.
const MAX_PARAMETERS: usize = 1 << 24;

pub fn write(problem: &Problem) -> Result<String> {
    if problem.templates.iter().fold(0, |sum: usize, it| sum.saturating_add(it.parameters)) > MAX_PARAMETERS {
        return Err(format!("the predicates exceed the limit of {MAX_PARAMETERS} parameters"));
    }
    let speller = Speller::new(problem);
    let (kind, costs) = match problem.objectives[..] {
        [Objective::Cost { initial, top }] => {
            ("WCSP", format!(r#" maximalCost="{}" initialCost="{}""#, cost(top, "infinity"), cost(initial, "infinity")))
        }
        _ => ("CSP", String::new()),
    };
    let arity = problem.constraints.iter().map(|constraint| scope(constraint).len()).max().unwrap_or(0);
    let mut xml = format!("{PROLOGUE}<instance>\n");
    xml += &format!("  <presentation maxConstraintArity=\"{arity}\" format=\"XCSP 2.1\" type=\"{kind}\"/>\n");
    xml += &section("Domains", "", numbered(&problem.domains, |position, it| speller.domain(position, it)));
    xml += &section("Variables", "", numbered(&problem.variables, |position, it| speller.variable(position, *it)));
    if !problem.relations.is_empty() {
        xml += &section("Relations", "", numbered(&problem.relations, |position, it| speller.relation(position, it)));
    }
    let mut positions = 0..;
    for run in problem.templates.chunk_by(|a, b| a.form.kind == b.form.kind) {
        let title = if run[0].form.kind == Kind::SoftExpression { "Functions" } else { "Predicates" };
        xml += &section(title, "", run.iter().zip(&mut positions).map(|(it, at)| speller.template(at, it)).collect());
    }
    let constraints = problem.constraints.iter().enumerate().map(|(position, it)| speller.constraint(position, it));
    Ok(xml + &section("Constraints", &costs, constraints.collect::<Result<_>>()?) + "</instance>\n")
}

fn numbered<T>(items: &[T], spell: impl Fn(usize, &T) -> String) -> Vec<String> {
    items.iter().enumerate().map(|(position, item)| spell(position, item)).collect()
}

fn section(title: &str, attributes: &str, items: Vec<String>) -> String {
    let (tag, lines) = (title.to_lowercase(), join(items.iter().map(|item| format!("    {item}\n")), ""));
    format!("  <{tag} nb{title}=\"{}\"{attributes}>\n{lines}  </{tag}>\n", items.len())
}

fn cost(cost: u64, infinity: &str) -> String {
    if cost == INFINITE_COST { infinity.into() } else { cost.to_string() }
}

fn scope(constraint: &Constraint) -> &[Word] {
    match (&constraint.scope, &constraint.body) {
        (Some(scope), _) => scope,
        (None, Body::Form(table)) => table.fields.last().map_or(&[], Vec::as_slice),
        (None, Body::Call { .. }) => &[],
    }
}

struct Speller {
    /// Escaped for XML.
    names: Vec<String>,
    taken: HashSet<String>,
    /// Underscores, enough that no made-up name is a variable's.
    padding: String,
}

impl Speller {
    fn new(problem: &Problem) -> Self {
        let names: Vec<String> = problem.names().iter().map(|name| escaped(name)).collect();
        let padding_of = |name: &String| {
            let rest = name.strip_prefix(['D', 'R', 'P', 'C', 'p'])?;
            let digits = rest.trim_start_matches('_');
            digits.parse::<usize>().is_ok().then_some(rest.len() - digits.len())
        };
        let clashing: HashSet<usize> = names.iter().filter_map(padding_of).collect();
        let padding = "_".repeat((0..).take_while(|length| clashing.contains(length)).count());
        Speller { taken: names.iter().cloned().collect(), names, padding }
    }

    fn made_up(&self, initial: char, position: usize) -> String {
        format!("{initial}{}{position}", self.padding)
    }

    fn domain(&self, position: usize, domain: &[Word]) -> String {
        let ranges = domain.iter().filter_map(|word| word.range());
        let count: u128 = ranges.map(|(low, high)| u128::from(high.abs_diff(low)) + 1).sum();
        let (name, values) =
            (self.made_up('D', position), join(domain.iter().map(|&it| spelling(it, &self.names)), " "));
        format!(r#"<domain name="{name}" nbValues="{count}">{values}</domain>"#)
    }

    fn variable(&self, position: usize, domain: usize) -> String {
        format!(r#"<variable name="{}" domain="{}"/>"#, self.names[position], self.made_up('D', domain))
    }

    fn relation(&self, position: usize, relation: &Relation) -> String {
        let semantics = match relation.semantics {
            Semantics::Supports => r#"semantics="supports""#.into(),
            Semantics::Conflicts => r#"semantics="conflicts""#.into(),
            Semantics::Soft { default } => format!(r#"semantics="soft" defaultCost="{}""#, cost(default, "infinity")),
        };
        let tuples = relation.rows().enumerate().map(|(position, row)| {
            let price = relation.costs.get(position).map(|&it| cost(it, "<infinity/>") + ":");
            price.unwrap_or_default() + &join(row.iter().flatten(), " ")
        });
        let (name, arity, rows) = (self.made_up('R', position), relation.arity, relation.rows().len());
        format!(
            r#"<relation name="{name}" arity="{arity}" nbTuples="{rows}" {semantics}>{}</relation>"#,
            join(tuples, "|")
        )
    }

    fn template(&self, position: usize, Template { parameters, form }: &Template) -> String {
        let formals = join((0..*parameters).map(|formal| format!("int {}", self.made_up('p', formal))), " ");
        let leaf = |_, word| match word {
            Word::Parameter(formal) => self.made_up('p', formal),
            _ => spelling(word, &self.names),
        };
        let text = join(form.fields.iter().flat_map(|field| functional::write(field, leaf)), " ");
        let content =
            format!("<parameters>{formals}</parameters><expression><functional>{text}</functional></expression>");
        match (form.kind, self.made_up('P', position)) {
            (Kind::SoftExpression, name) => format!(r#"<function name="{name}" return="int">{content}</function>"#),
            (_, name) => format!(r#"<predicate name="{name}">{content}</predicate>"#),
        }
    }

    fn constraint(&self, position: usize, constraint: &Constraint) -> Result<String> {
        let scope = scope(constraint);
        let (reference, parameters) = match &constraint.body {
            Body::Call { template, arguments } => (self.made_up('P', *template), self.words(arguments)),
            Body::Form(form) => match form.relation() {
                Some(relation) => (self.made_up('R', relation), String::new()),
                None => self.global(form, scope).map(|(name, parameters)| (format!("global:{name}"), parameters))?,
            },
        };
        let (name, arity, scope) = (self.made_up('C', position), scope.len(), self.words(scope));
        let tag = format!(r#"constraint name="{name}" arity="{arity}" scope="{scope}" reference="{reference}""#);
        Ok(match parameters.is_empty() {
            true => format!("<{tag}/>"),
            false => format!("<{tag}><parameters>{parameters}</parameters></constraint>"),
        })
    }

    /// The name and the parameters.
    fn global(&self, form: &Form, scope: &[Word]) -> Result<(&'static str, String)> {
        let words = |field: &[Word]| self.words(field);
        let list = |field: &[Word]| format!("[ {} ]", words(field));
        let table = |columns: &[&Field]| format!("[ {} ]", self.dictionaries(columns).join(" "));
        let condition = |field: &[Word]| -> Result<(&str, String)> {
            let (code, operand) = field.split_at_checked(1).ok_or(MISSHAPEN)?;
            Ok((choice(&CONDITIONS, code)?, words(operand)))
        };
        let compared =
            |field: &[Word]| condition(field).map(|(comparison, operand)| format!("<{comparison}/> {operand}"));
        Ok(match (form.kind, &form.fields[..]) {
            (Kind::AllDifferent, [items, _]) => {
                ("allDifferent", if items == scope { String::new() } else { list(items) })
            }
            (Kind::NotAllEqual, [items]) => ("not_all_equal", list(items)),
            (Kind::Sum, [items, coefficients, bound]) => {
                ("weightedSum", format!("{} {}", table(&[coefficients, items]), compared(bound)?))
            }
            (Kind::Element, [items, _, index, _, value]) => {
                ("element", format!("{} {} {}", words(index), list(items), condition(value)?.1))
            }
            (Kind::Cumulative, [origins, lengths, ends, heights, limit, _]) => {
                ("cumulative", format!("{} {}", table(&[origins, lengths, ends, heights]), condition(limit)?.1))
            }
            (Kind::Count, [items, values, count]) => match condition(count)? {
                ("eq", count) => ("among", format!("{count} {} {}", list(items), list(values))),
                ("ge", count) => ("atleast", format!("{count} {} {}", list(items), words(values))),
                (_, count) => ("atmost", format!("{count} {} {}", list(items), words(values))),
            },
            (Kind::Cardinality, [items, values, occurs, _]) => {
                ("global_cardinality", format!("{} {}", list(items), table(&[values, occurs])))
            }
            (Kind::NValues, [items, _, count]) => ("nvalues", format!("{} {}", list(items), compared(count)?)),
            (Kind::Lex, [_, order, first, second]) => {
                let name = if choice(&CONDITIONS, order)? == "lt" { "lex_less" } else { "lex_lesseq" };
                (name, format!("{} {}", list(first), list(second)))
            }
            (Kind::NoOverlap, [dimension, origins, lengths, ends, _]) => match usize::try_from(number(dimension)?) {
                Ok(1) if ends.iter().all(|&end| end == Word::Nil) => ("disjunctive", table(&[origins, lengths])),
                Ok(dimension @ 1..) => {
                    let sides = self.dictionaries(&[origins, lengths, ends]);
                    let boxes = sides.chunks(dimension).map(|sides| format!("[ {} ]", sides.join(" ")));
                    ("diffn", format!("[ {} ]", join(boxes, " ")))
                }
                _ => return Err(MISSHAPEN.into()),
            },
            _ => return Err(MISSHAPEN.into()),
        })
    }

    /// A dictionary for each position in the columns.
    fn dictionaries(&self, columns: &[&Field]) -> Vec<String> {
        let row = |position| columns.iter().filter_map(|column| column.get(position).copied()).collect::<Field>();
        (0..columns[0].len()).map(|position| format!("{{ {} }}", self.words(&row(position)))).collect()
    }

    fn words(&self, field: &[Word]) -> String {
        join(field.iter().map(|&word| self.word(word)), " ")
    }

    /// A constant gets leading zeros for as long as it would read as a variable's name.
    fn word(&self, word: Word) -> String {
        let mut text = if word == Word::Nil { "<nil/>".into() } else { spelling(word, &self.names) };
        while matches!(word, Word::Constant(_)) && self.taken.contains(&text) {
            text.insert(text.starts_with('-').into(), '0');
        }
        text
    }
}
