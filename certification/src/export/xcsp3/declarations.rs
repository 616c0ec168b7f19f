//! Writes the variables of XCSP3, so that each domain is added where the original added it.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::symbols;
use crate::export::{escaped, join, spelling};
use crate::problem::{Declaration, Problem, Word};

/// `names` are those of the variables.
pub fn write(problem: &Problem, names: &[String]) -> Vec<String> {
    let used: HashSet<usize> = problem.variables.iter().copied().collect();
    // Who first had these domains, for `as`: an array by all its cells, and a variable by its one.
    let mut arrays: HashMap<_, &str> = HashMap::new();
    let mut singles: HashMap<usize, String> = HashMap::new();
    let (mut lines, mut first, mut added) = (Vec::new(), 0, 0);
    for declaration @ Declaration { name, shape, holes, is_symbolic } in &problem.declarations {
        let variables = first..first + declaration.cells().count();
        let (domains, names) = (&problem.variables[variables.clone()], &names[variables.clone()]);
        let tag = if shape.is_empty() { "var" } else { "array" };
        let mut opening = format!(r#"{tag} id="{}""#, escaped(name));
        if !shape.is_empty() {
            opening += &format!(r#" size="[{}]""#, join(shape, "]["));
        }
        if *is_symbolic {
            opening += r#" type="symbolic""#;
        }
        let values = |domain: usize| {
            let spell = |&word: &Word| symbols::word(problem, word, *is_symbolic).unwrap_or(spelling(word, &[]));
            join(problem.domains[domain].iter().map(spell), " ")
        };

        let is_uniform = holes.is_empty() && domains.iter().all(|&domain| domain == domains[0]);
        let model = arrays.get(&(&shape[..], &holes[..], domains)).map(|name| escaped(name));
        let model = model.or_else(|| domains.first().filter(|_| is_uniform).and_then(|it| singles.get(it).cloned()));
        // An array takes the unused domains that follow its own, since only an array can add any.
        let mut end = domains.iter().map(|domain| domain + 1).fold(added, usize::max);
        while model.is_none() && !shape.is_empty() && end < problem.domains.len() && !used.contains(&end) {
            end += 1;
        }
        lines.push(match model {
            Some(model) => format!(r#"<{opening} as="{model}"/>"#),
            // An array without text would be all holes.
            None if is_uniform && end == added + 1 && (shape.is_empty() || !problem.domains[added].is_empty()) => {
                format!("<{opening}> {} </{tag}>", values(added))
            }
            None => {
                let mut cells: BTreeMap<usize, Vec<&str>> = (added..end).map(|domain| (domain, Vec::new())).collect();
                domains.iter().zip(names).for_each(|(&domain, name)| cells.entry(domain).or_default().push(name));
                let children = cells.into_iter().map(|(domain, cells)| {
                    let cells = if cells.is_empty() && holes.is_empty() { "others".into() } else { cells.join(" ") };
                    format!("\n      <domain for=\"{cells}\"> {} </domain>", values(domain))
                });
                format!("<{opening}>{}\n    </{tag}>", join(children, ""))
            }
        });

        if !domains.is_empty() {
            arrays.entry((&shape[..], &holes[..], domains)).or_insert(name.as_str());
        }
        for (&domain, cell) in domains.iter().zip(names) {
            singles.entry(domain).or_insert_with(|| if is_uniform { escaped(name) } else { cell.clone() });
        }
        (first, added) = (variables.end, end);
    }
    lines
}
