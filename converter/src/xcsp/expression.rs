//! Turns an expression into bytecode: one instruction for each word, in postfix order, without recursion.

use arcwise_format::{MAX_EXPRESSION_DEPTH, Op};
use rustc_hash::FxHashMap;

use super::numbers;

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

    fn operand(&self, word: &str) -> Result<Op, String> {
        match word {
            "true" => Ok(Op::True),
            "false" => Ok(Op::False),
            _ if numbers::is_integer(word) => numbers::integer(word).map(Op::Constant),
            _ => self.0.get(word).map(|&at| Op::Parameter(at)).ok_or_else(|| format!("undefined parameter {word}")),
        }
    }
}

/// An operator whose `)` is still to come.
struct Call<'a> {
    name: &'a str,
    op: Op,
    operands: usize,
}

/// Compiles `gt(abs(sub(x,y)),gap)`.
pub fn functional(text: &str, formals: &Formals) -> Result<Vec<Op>, String> {
    let mut code = Vec::new();
    let mut calls: Vec<Call> = Vec::new();
    let mut tokens = tokens(text).peekable();
    loop {
        let word = match tokens.next() {
            found @ (None | Some("(" | ")" | ",")) => return Err(expected("an operand", found)),
            Some(word) => word,
        };
        if tokens.next_if_eq(&"(").is_some() {
            let op = operator(word).ok_or_else(|| format!("unknown operator {word}"))?;
            calls.push(Call { name: word, op, operands: 0 });
            check_depth(calls.len())?;
            continue;
        }
        code.push(formals.operand(word)?);
        // An operand has ended. Each `)` ends another, until a `,` asks for the next.
        loop {
            let Some(call) = calls.last_mut() else {
                return tokens.next().map_or(Ok(code), |extra| Err(expected("the end of the expression", Some(extra))));
            };
            call.operands += 1;
            match tokens.next() {
                Some(",") => break,
                Some(")") if call.operands == call.op.operands() => code.push(call.op),
                Some(")") => return Err(wrong_operands(call.name, call.op, call.operands)),
                found => return Err(expected("',' or ')'", found)),
            }
            calls.pop();
        }
    }
}

/// Compiles `x y sub abs gap gt`.
pub fn postfix(text: &str, formals: &Formals) -> Result<Vec<Op>, String> {
    let mut code = Vec::new();
    // The depth of each subexpression that no operator has taken yet.
    let mut depths: Vec<usize> = Vec::new();
    for word in text.split_ascii_whitespace() {
        let op = match (operator(word), formals.operand(word)) {
            (Some(_), Ok(_)) => return Err(format!("{word} is ambiguous: an operator, and a parameter's name")),
            (Some(op), Err(_)) | (None, Ok(op)) => op,
            (None, Err(what)) if numbers::is_integer(word) => return Err(what),
            (None, Err(_)) => return Err(format!("unknown operator or undefined parameter {word}")),
        };
        let first = depths.len().checked_sub(op.operands()).ok_or_else(|| wrong_operands(word, op, depths.len()))?;
        let depth = depths.drain(first..).max().map_or(0, |deepest| deepest + 1);
        check_depth(depth)?;
        depths.push(depth);
        code.push(op);
    }
    match depths.len() {
        1 => Ok(code),
        values => Err(format!("the postfix expression leaves {values} values, expected 1")),
    }
}

fn operator(name: &str) -> Option<Op> {
    Some(match name {
        "neg" => Op::Neg,
        "abs" => Op::Abs,
        "add" => Op::Add,
        "sub" => Op::Sub,
        "mul" => Op::Mul,
        "div" => Op::Div,
        "mod" => Op::Mod,
        "pow" => Op::Pow,
        "min" => Op::Min,
        "max" => Op::Max,
        "if" => Op::If,
        "eq" => Op::Eq,
        "ne" => Op::Ne,
        "ge" => Op::Ge,
        "gt" => Op::Gt,
        "le" => Op::Le,
        "lt" => Op::Lt,
        "not" => Op::Not,
        "and" => Op::And,
        "or" => Op::Or,
        "xor" => Op::Xor,
        "iff" => Op::Iff,
        _ => return None,
    })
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

fn check_depth(depth: usize) -> Result<(), String> {
    if depth > MAX_EXPRESSION_DEPTH {
        return Err(format!("the expression is nested beyond the limit of {MAX_EXPRESSION_DEPTH}"));
    }
    Ok(())
}

fn wrong_operands(name: &str, op: Op, found: usize) -> String {
    format!("wrong number of operands: {name} takes {}, but has {found}", op.operands())
}

/// The message for a token, or the end of the text, in the wrong place.
pub fn expected(wanted: &str, found: Option<&str>) -> String {
    match found {
        Some(token) => format!("expected {wanted}, found '{token}'"),
        None => format!("expected {wanted}, found nothing more"),
    }
}
