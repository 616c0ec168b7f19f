//! Writes XCSP3. Each template becomes a group, whether it was one or a slide.

mod constraint;
mod declarations;
mod speller;
mod symbols;

use speller::Speller;

use super::{PROLOGUE, escaped, join};
use crate::Result;
use crate::problem::{ABSENT, Body, Form, Objective, Problem, Template, Word, terms};

pub fn write(problem: &Problem) -> Result<String> {
    let names: Vec<String> = problem.names().iter().map(|name| escaped(name)).collect();
    if problem.domains.iter().flatten().any(|word| word.range().is_none()) {
        return Err("a domain holds more than values".into());
    }
    let speller = Speller { problem, names: &names, symbolic: &problem.symbolic(), parameters: &[], rest: &[] };
    let kind = if problem.objectives.is_empty() { "CSP" } else { "COP" };
    let mut xml = format!("{PROLOGUE}<instance format=\"XCSP3\" type=\"{kind}\">\n");
    xml += &section("variables", "", declarations::write(problem, &names));
    xml += &section("constraints", "", constraints(&speller)?);
    if !problem.objectives.is_empty() {
        let order = if problem.objectives.len() > 1 { r#" combination="lexico""# } else { "" };
        let objectives = problem.objectives.iter().map(|it| objective(&speller, it)).collect::<Result<_>>()?;
        xml += &section("objectives", order, objectives);
    }
    Ok(xml + "</instance>\n")
}

fn objective(speller: &Speller, objective: &Objective) -> Result<String> {
    let Objective::Value { is_maximised, aggregate, list, coefficients } = objective else {
        return Err("XCSP3 has no costs".into());
    };
    let tag = if *is_maximised { "maximize" } else { "minimize" };
    let (items, factors) = (speller.list(list), speller.optional("coeffs", coefficients));
    Ok(match *aggregate == "sum" && terms(list).len() == 1 && *coefficients == ABSENT {
        true => format!("<{tag}> {items} </{tag}>"),
        false => format!(r#"<{tag} type="{aggregate}"> <list> {items} </list>{factors} </{tag}>"#),
    })
}

/// The positions of the relations that a constraint uses, in order.
fn relations(form: &Form) -> Vec<usize> {
    form.leaves().unwrap_or_default().iter().filter_map(|leaf| leaf.relation()).collect()
}

fn section(tag: &str, attributes: &str, items: Vec<String>) -> String {
    format!("  <{tag}{attributes}>\n{}  </{tag}>\n", join(items.iter().map(|item| format!("    {item}\n")), ""))
}

fn constraints(speller: &Speller) -> Result<Vec<String>> {
    let problem = speller.problem;
    let mut bodies = problem.constraints.iter().map(|constraint| &constraint.body).peekable();
    let mut is_used = vec![false; problem.templates.len()];
    for body in bodies.clone() {
        if let Body::Call { template, .. } = body {
            is_used[*template] = true;
        }
    }
    let mut lines = Vec::new();
    // The last relation so far. A group without arguments goes as early as the order of the relations allows.
    let mut last_relation = None;
    for (position, template) in problem.templates.iter().enumerate() {
        let own = relations(&template.form);
        let is_earlier =
            |last: Option<usize>| is_used[position] || own.first().copied() > Some(last.map_or(0, |it| it + 1));
        while let Some(Body::Form(form)) = bodies.next_if(|it| matches!(it, Body::Form(_)) && is_earlier(last_relation))
        {
            lines.push(constraint::write(speller, form)?);
            last_relation = last_relation.max(relations(form).pop());
        }
        let mut calls = Vec::new();
        while let Some(Body::Call { arguments, .. }) =
            bodies.next_if(|body| matches!(body, Body::Call { template, .. } if *template == position))
        {
            calls.push(&arguments[..]);
        }
        lines.push(group(speller, template, &calls)?);
        last_relation = last_relation.max(own.last().copied());
    }
    for body in bodies {
        let Body::Form(form) = body else { return Err("the uses of a template are not together".into()) };
        lines.push(constraint::write(speller, form)?);
    }
    Ok(lines)
}

fn group(speller: &Speller, Template { parameters, form }: &Template, calls: &[&[Word]]) -> Result<String> {
    let first = terms(calls.first().copied().unwrap_or_default());
    let mut text = format!("<group>\n      {}", constraint::write(&speller.bound(*parameters, &first), form)?);
    let roles = form.roles()?;
    for call in calls {
        text +=
            &format!("\n      <args> {} </args>", speller.bound(*parameters, &terms(call)).arguments(form, &roles)?);
    }
    Ok(text + "\n    </group>")
}
