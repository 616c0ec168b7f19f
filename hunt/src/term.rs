//! What may stand in an element's text, and the values of expressions.

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Term {
    Variable(u32),
    Integer(i64),
    /// A value of symbolic variables.
    Symbol(i64),
    Call(&'static str, Vec<Term>),
    /// An operator, a keyword or `*`.
    Word(&'static str),
    /// A state of an automaton.
    State(u32),
    /// In a hybrid tuple, the item at this position of the list.
    Column(usize),
    Range(i64, i64),
    /// A row or a condition; in XCSP 2.1, a dictionary.
    Tuple(Vec<Term>),
    /// In XCSP 2.1, an inner list.
    Set(Vec<Term>),
    /// `%i`
    Parameter(usize),
    /// `%...`
    Rest,
}

pub const COMPARISONS: [&str; 6] = ["lt", "le", "ge", "gt", "eq", "ne"];
pub const STAR: Term = Term::Word("*");

/// An operator of XCSP, such as `add` or `le`, on its operands.
pub fn call<const N: usize>(operator: &'static str, operands: [Term; N]) -> Term {
    Term::Call(operator, operands.into())
}

pub fn var(position: u32) -> Term {
    Term::Variable(position)
}

pub fn int(value: i64) -> Term {
    Term::Integer(value)
}

pub fn integers(values: impl IntoIterator<Item = i64>) -> Vec<Term> {
    values.into_iter().map(Term::Integer).collect()
}

pub fn compare<T: Ord>(operator: &str, left: T, right: T) -> bool {
    match operator {
        "lt" => left < right,
        "le" => left <= right,
        "ge" => left >= right,
        "gt" => left > right,
        "eq" => left == right,
        "ne" => left != right,
        _ => unreachable!("{operator} is no comparison"),
    }
}

/// Whether `test` holds for every two items.
pub fn pairwise<T>(items: &[T], test: impl Fn(&T, &T) -> bool) -> bool {
    (0..items.len()).all(|later| items[..later].iter().all(|earlier| test(earlier, &items[later])))
}

impl Term {
    pub fn parts(&self) -> &[Term] {
        match self {
            Term::Call(_, parts) | Term::Tuple(parts) | Term::Set(parts) => parts,
            _ => &[],
        }
    }

    pub fn parts_mut(&mut self) -> &mut [Term] {
        match self {
            Term::Call(_, parts) | Term::Tuple(parts) | Term::Set(parts) => parts,
            _ => &mut [],
        }
    }

    /// The cells of a tuple. Anything else is a tuple of one.
    pub fn cells(&self) -> &[Term] {
        if let Term::Tuple(cells) = self { cells } else { std::slice::from_ref(self) }
    }

    pub fn word(&self) -> &'static str {
        if let Term::Word(word) = self { word } else { unreachable!("{self:?} is no word") }
    }

    /// Visits the term, and then the parts of what it has become.
    pub fn walk(&mut self, visit: &mut dyn FnMut(&mut Term)) {
        visit(self);
        self.parts_mut().iter_mut().for_each(|part| part.walk(visit));
    }

    /// Whether every expression in it has a value.
    pub fn is_defined(&self, values: &[i64]) -> bool {
        match self {
            Term::Call(..) => self.value(values).is_some(),
            _ => self.parts().iter().all(|part| part.is_defined(values)),
        }
    }

    /// `None` is undefined, as after a division by zero.
    pub fn value(&self, values: &[i64]) -> Option<i128> {
        match self {
            Term::Variable(variable) => Some(values[*variable as usize].into()),
            Term::Integer(value) | Term::Symbol(value) => Some((*value).into()),
            Term::Call(operator, operands) => apply(operator, operands, values),
            _ => unreachable!("{self:?} is no expression"),
        }
    }
}

/// The operators that may have a value when an operand has none.
fn apply(operator: &str, operands: &[Term], values: &[i64]) -> Option<i128> {
    let truth = |term: &Term| term.value(values).map(|value| value != 0);
    let decided_by = |decisive: bool, truths: Vec<Option<bool>>| match truths.contains(&Some(decisive)) {
        true => Some(decisive.into()),
        false => (!truths.contains(&None)).then_some((!decisive).into()),
    };
    let all = |terms: &[Term]| terms.iter().map(|term| term.value(values)).collect::<Option<Vec<i128>>>();
    match operator {
        "and" | "or" => decided_by(operator == "or", operands.iter().map(truth).collect()),
        "imp" => decided_by(true, vec![truth(&operands[0]).map(|premise| !premise), truth(&operands[1])]),
        "if" => operands[if truth(&operands[0])? { 1 } else { 2 }].value(values),
        "in" | "notin" => {
            Some((all(operands[1].parts())?.contains(&operands[0].value(values)?) == (operator == "in")).into())
        }
        _ => apply_strictly(operator, &all(operands)?),
    }
}

fn apply_strictly(operator: &str, x: &[i128]) -> Option<i128> {
    Some(match operator {
        "true" | "false" => (operator == "true").into(),
        "neg" => -x[0],
        "abs" => x[0].abs(),
        "sqr" => x[0] * x[0],
        "not" => (x[0] == 0).into(),
        "sub" => x[0] - x[1],
        "div" => x[0].checked_div(x[1])?,
        "mod" => x[0].checked_rem(x[1])?,
        "pow" => {
            let power = x[0].saturating_pow(x[1].unsigned_abs() as u32);
            if x[1] < 0 { 1i128.checked_div(power)? } else { power }
        }
        "dist" => (x[0] - x[1]).abs(),
        "add" => x.iter().sum(),
        "mul" => x.iter().product(),
        "min" => *x.iter().min()?,
        "max" => *x.iter().max()?,
        "xor" => x.iter().filter(|&&value| value != 0).count() as i128 % 2,
        "iff" => pairwise(x, |&a, &b| (a == 0) == (b == 0)).into(),
        comparison => pairwise(x, |a, b| compare(comparison, a, b)).into(),
    })
}
