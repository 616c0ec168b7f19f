//! Turns an expression into words in postfix order, without recursion.

use arcwise_format::MAX_EXPRESSION_DEPTH;
use arcwise_format::forms::{Word, operator_named};
use arcwise_format::stated::Operator;
use rustc_hash::FxHashMap;

use crate::error::Fault;
use crate::text::{expected, numbers};

/// The positions of a predicate's formal parameters.
pub struct Formals<'a>(FxHashMap<&'a str, u32>);

impl<'a> Formals<'a> {
    /// Reads `int x int y`.
    pub fn read(text: &'a str) -> Result<Self, String> {
        let mut positions = FxHashMap::default();
        let mut words = text.split_ascii_whitespace();
        while let Some(kind) = words.next() {
            if kind != "int" {
                return Err(format!("expected the type int before a parameter, found '{kind}'"));
            }
            let name = words.next().ok_or("the last parameter has no name")?;
            if numbers::is_integer(name) || name == "true" || name == "false" {
                return Err(format!("{name} is ambiguous: a constant, and a parameter's name"));
            }
            if positions.insert(name, positions.len() as u32).is_some() {
                return Err(format!("duplicate parameter {name}"));
            }
        }
        Ok(Formals(positions))
    }

    pub fn count(&self) -> u32 {
        self.0.len() as u32
    }

    fn operand(&self, word: &str) -> Result<Word, Fault> {
        match word {
            "true" | "false" => Ok(Word::Truth(word == "true")),
            _ if numbers::is_integer(word) => numbers::integer(word).map(Word::Constant),
            _ => Ok(Word::Parameter(*self.0.get(word).ok_or_else(|| format!("undefined parameter {word}"))?)),
        }
    }
}

/// An operator whose `)` is still to come.
struct Call<'a> {
    name: &'a str,
    operator: Operator,
    operands: u32,
}

/// Compiles `gt(abs(sub(x,y)),gap)`. An operator may have more operands than usual where XCSP3 allows that.
pub fn functional(text: &str, formals: &Formals) -> Result<Vec<Word>, Fault> {
    let mut code = Vec::new();
    let mut calls: Vec<Call> = Vec::new();
    let mut tokens = tokens(text).peekable();
    loop {
        let word = match tokens.next() {
            found @ (None | Some("(" | ")" | ",")) => return Err(expected("an operand", found).into()),
            Some(word) => word,
        };
        if tokens.next_if_eq(&"(").is_some() {
            let operator = operator(word).ok_or_else(|| Fault::unsupported(format!("unknown operator {word}")))?;
            calls.push(Call { name: word, operator, operands: 0 });
            check_depth(calls.len())?;
            continue;
        }
        code.push(formals.operand(word)?);
        // An operand has ended. Each `)` ends another, until a `,` asks for the next.
        loop {
            let Some(call) = calls.last_mut() else {
                return tokens
                    .next()
                    .map_or(Ok(code), |it| Err(expected("the end of the expression", Some(it)).into()));
            };
            call.operands += 1;
            match tokens.next() {
                Some(",") => break,
                Some(")") if call.operands < usual_operands(call.operator) => {
                    return Err(too_few_operands(call.name, call.operator, call.operands as usize));
                }
                Some(")") => code.push(Word::apply(call.operator, call.operands)?),
                found => return Err(expected("',' or ')'", found).into()),
            }
            calls.pop();
        }
    }
}

/// Compiles `x y sub abs gap gt`.
pub fn postfix(text: &str, formals: &Formals) -> Result<Vec<Word>, Fault> {
    let mut code = Vec::new();
    // The depth of each subexpression that no operator has taken yet.
    let mut depths: Vec<usize> = Vec::new();
    for name in text.split_ascii_whitespace() {
        let (word, first) = match (operator(name), formals.operand(name)) {
            (Some(_), Ok(_)) => return Err(format!("{name} is ambiguous: an operator, and a parameter's name").into()),
            (Some(operator), Err(_)) => {
                let operands = usual_operands(operator);
                let first = depths.len().checked_sub(operands as usize);
                (Word::Apply(operator, operands), first.ok_or_else(|| too_few_operands(name, operator, depths.len()))?)
            }
            (None, Ok(operand)) => (operand, depths.len()),
            (None, Err(fault)) if numbers::is_integer(name) => return Err(fault),
            (None, Err(_)) => return Err(format!("unknown operator or undefined parameter {name}").into()),
        };
        let depth = depths.drain(first..).max().map_or(0, |deepest| deepest + 1);
        check_depth(depth)?;
        depths.push(depth);
        code.push(word);
    }
    match depths.len() {
        1 => Ok(code),
        values => Err(format!("the postfix expression leaves {values} values, expected 1").into()),
    }
}

/// The names that only XCSP3 has are free for parameters.
fn operator(name: &str) -> Option<Operator> {
    use Operator::{Dist, Imp, In, NotIn, Sqr};
    operator_named(name).filter(|operator| !matches!(operator, Sqr | Dist | Imp | In | NotIn))
}

fn usual_operands(operator: Operator) -> u32 {
    match operator {
        Operator::Neg | Operator::Abs | Operator::Not => 1,
        Operator::If => 3,
        _ => 2,
    }
}

/// Words, parentheses and commas.
fn tokens(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        rest = rest.trim_ascii_start();
        let length = rest.bytes().position(|byte| b"(),".contains(&byte) || byte.is_ascii_whitespace());
        let token;
        (token, rest) = rest.split_at(length.map_or(rest.len(), |length| length.max(1)));
        (!token.is_empty()).then_some(token)
    })
}

fn check_depth(depth: usize) -> Result<(), Fault> {
    if depth > MAX_EXPRESSION_DEPTH {
        return Err(Fault::unsupported(format!("the expression is nested beyond the limit of {MAX_EXPRESSION_DEPTH}")));
    }
    Ok(())
}

fn too_few_operands(name: &str, operator: Operator, found: usize) -> Fault {
    format!("wrong number of operands: {name} takes {}, but has {found}", usual_operands(operator)).into()
}
