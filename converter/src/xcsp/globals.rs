//! The parameters of the four global constraints.

use arcwise_format::{Body, Comparison, Cumulative, Element, Task, Term, WeightedSum};

use super::expression::expected;
use super::names::{BRACKETS, Names};

/// Whether an empty element of this name may stand among parameters.
pub fn is_atom(name: &str) -> bool {
    matches!(name, "nil" | "eq" | "ne" | "ge" | "gt" | "le" | "lt")
}

pub fn read(global: &str, text: &str, scope: &[u32], names: &Names) -> Result<Body, String> {
    let mut parameters = Parameters { rest: text, names };
    let body = match global.to_ascii_lowercase().as_str() {
        "alldifferent" if parameters.peek().is_none() => {
            Body::AllDifferent(scope.iter().copied().map(Term::Variable).collect())
        }
        "alldifferent" => Body::AllDifferent(parameters.list(Parameters::term)?.into()),
        "weightedsum" => Body::WeightedSum(Box::new(WeightedSum {
            terms: parameters.list(Parameters::product)?,
            comparison: parameters.comparison()?,
            bound: parameters.term()?,
        })),
        "element" => Body::Element(Box::new(Element {
            index: parameters.term()?,
            list: parameters.list(Parameters::term)?,
            value: parameters.term()?,
        })),
        "cumulative" => Body::Cumulative(Box::new(Cumulative {
            tasks: parameters.list(Parameters::task)?,
            limit: parameters.term()?,
        })),
        _ => {
            let known = "allDifferent, weightedSum, element and cumulative";
            return Err(format!("the global constraint {global} is not supported, only {known}"));
        }
    };
    parameters.next().map_or(Ok(body), |extra| Err(expected("the end of the parameters", Some(extra))))
}

/// The text not yet read.
struct Parameters<'a> {
    rest: &'a str,
    names: &'a Names,
}

impl<'a> Parameters<'a> {
    /// `{2 x}`
    fn product(&mut self) -> Result<(i32, Term), String> {
        match self.dictionary(["coef", "var"])? {
            [Some(Term::Constant(coefficient)), Some(term)] => Ok((coefficient, term)),
            [Some(Term::Variable(_)), _] => Err("a coefficient is a variable, expected an integer".into()),
            _ => Err("a term of the sum lacks its coef or its var".into()),
        }
    }

    /// `{x 4 <nil/> 2}`
    fn task(&mut self) -> Result<Task, String> {
        let [origin, duration, end, height] = self.dictionary(["origin", "duration", "end", "height"])?;
        if [origin, duration, end].iter().flatten().count() < 2 {
            return Err("a task needs two of origin, duration and end".into());
        }
        Ok(Task { origin, duration, end, height: height.ok_or("a task has no height")? })
    }

    fn comparison(&mut self) -> Result<Comparison, String> {
        match self.next() {
            Some("<eq/>") => Ok(Comparison::Eq),
            Some("<ne/>") => Ok(Comparison::Ne),
            Some("<ge/>") => Ok(Comparison::Ge),
            Some("<gt/>") => Ok(Comparison::Gt),
            Some("<le/>") => Ok(Comparison::Le),
            Some("<lt/>") => Ok(Comparison::Lt),
            found => Err(expected("one of <eq/> <ne/> <ge/> <gt/> <le/> <lt/>", found)),
        }
    }

    fn list<T>(&mut self, item: fn(&mut Self) -> Result<T, String>) -> Result<Vec<T>, String> {
        self.expect("[")?;
        let mut items = Vec::new();
        while !self.accept("]") {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// The values for `keys`, given in that order or by key. XCSP 2.0 wrote square brackets for the braces.
    fn dictionary<const N: usize>(&mut self, keys: [&str; N]) -> Result<[Option<Term>; N], String> {
        let close = if self.accept("[") { "]" } else { self.expect("{").map(|()| "}")? };
        let mut values = [None; N];
        if self.peek().is_some_and(|word| word.starts_with('/') && !self.names.is_variable(word)) {
            while let Some(key) = self.peek().and_then(|word| word.strip_prefix('/')) {
                self.next();
                let at = keys.iter().position(|&known| known == key);
                let at = at.ok_or_else(|| format!("unknown key /{key}, expected /{}", keys.join(" /")))?;
                if values[at].replace(self.optional_term()?).is_some() {
                    return Err(format!("duplicate key /{key}"));
                }
            }
        } else {
            for value in &mut values {
                *value = Some(self.optional_term()?);
            }
        }
        self.expect(close)?;
        Ok(values.map(Option::flatten))
    }

    fn optional_term(&mut self) -> Result<Option<Term>, String> {
        if self.accept("<nil/>") { Ok(None) } else { self.term().map(Some) }
    }

    fn term(&mut self) -> Result<Term, String> {
        match self.next() {
            Some(word) if !word.starts_with(BRACKETS) && !word.ends_with("/>") => self.names.term(word),
            found => Err(expected("a variable or an integer", found)),
        }
    }

    fn expect(&mut self, token: &str) -> Result<(), String> {
        if self.accept(token) { Ok(()) } else { Err(expected(&format!("'{token}'"), self.peek())) }
    }

    fn accept(&mut self, token: &str) -> bool {
        self.rest.trim_ascii_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn next(&mut self) -> Option<&'a str> {
        self.peek().inspect(|token| self.rest = &self.rest.trim_ascii_start()[token.len()..])
    }

    /// A bracket or a word. A word stops at a bracket, unless it is a variable's name such as `x[3]`.
    fn peek(&self) -> Option<&'a str> {
        let rest = self.rest.trim_ascii_start();
        let is_delimiter = |character: char| character.is_ascii_whitespace() || BRACKETS.contains(&character);
        let plain = rest.find(is_delimiter).unwrap_or(rest.len());
        if plain == 0 {
            return rest.get(..1);
        }
        let reach = rest.bytes().take(self.names.longest_with_bracket).take_while(|byte| !byte.is_ascii_whitespace());
        let ends_word = |end: usize| rest[end..].chars().next().is_none_or(is_delimiter);
        let mut longer = (plain + 1..=reach.count()).rev().filter_map(|end| rest.get(..end));
        longer.find(|name| ends_word(name.len()) && self.names.is_variable(name)).or(Some(&rest[..plain]))
    }
}
