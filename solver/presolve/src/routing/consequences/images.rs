//! Expresses a variable by the case, through the one constraint that defines it.

use std::rc::Rc;

use arcwise_model::global::{Family, index_value_and_items};
use arcwise_model::problem::arithmetic::{UNDEFINED, evaluate};
use arcwise_model::problem::expression::Expression;
use arcwise_model::problem::{Constraint, Extension, Form, Op, Sense, Term};
use arcwise_state::domain::{Value, Var};
use rustc_hash::FxHashMap;

use super::super::MAX_MAGNITUDE;
use super::super::sequence::arguments;
use super::{Consequences, Reader};

/// An image with more terms is of no use to a difference.
const MAX_TERMS: usize = 3;
/// With a greater weight, a sum of images might leave 64 bits.
const MAX_WEIGHT: Value = 1 << 20;

/// A table's result for the values of its one or two other variables.
pub type Function = FxHashMap<[Value; 2], Value>;

/// A constant for each case, plus or minus some variables.
#[derive(Clone)]
pub struct Image {
    pub constants: Vec<Value>,
    pub terms: Vec<(Value, Operand)>,
}

#[derive(Clone)]
pub enum Operand {
    Same(Var),
    /// One for each case. Where it is a constant, that is in the image's.
    Chosen(Rc<[Option<Var>]>),
}

/// What a variable is worth in each case, if that is a number.
#[derive(Clone, Copy)]
pub enum Column<'c> {
    Constant(Value),
    Table(&'c [Value]),
}

impl Column<'_> {
    pub fn at(self, case: usize) -> Value {
        match self {
            Column::Constant(constant) => constant,
            Column::Table(values) => values[case],
        }
    }
}

impl Image {
    pub fn table(constants: Vec<Value>) -> Image {
        Image { constants, terms: Vec::new() }
    }

    pub fn as_table(&self) -> Option<&[Value]> {
        self.terms.is_empty().then_some(&self.constants)
    }

    /// Adds a multiple of another. `None` if the sum would be too long or too great.
    pub fn add(&mut self, weight: Value, other: &Image) -> Option<()> {
        let most = if other.terms.is_empty() { MAX_WEIGHT } else { 1 };
        (weight.abs() <= most && self.terms.len() + other.terms.len() <= MAX_TERMS).then_some(())?;
        for (own, &constant) in self.constants.iter_mut().zip(&other.constants) {
            *own = own.checked_add(weight.checked_mul(constant)?)?;
        }
        self.terms.extend(other.terms.iter().map(|(sign, operand)| (weight * sign, operand.clone())));
        Some(())
    }
}

impl<'a> Reader<'_, 'a> {
    /// The variable that the constraint defines by those that have images, if there is one.
    pub(super) fn definition(&mut self, constraint: &Constraint<'a>, found: &mut Consequences) -> Option<(Var, Image)> {
        let Constraint { scope, form } = constraint;
        let is_open = |var: Var| {
            !self.is_item[var.position()] && !found.images.contains_key(&var) && self.domains[var.position()].size() > 1
        };
        if let Form::Global { family: Family::Element { .. }, terms, .. } = &**form {
            let Term::Variable(value) = index_value_and_items(terms).1 else { return None };
            let var = Some(scope[value as usize]).filter(|&var| is_open(var))?;
            return Some((var, self.item(constraint, found)?));
        }
        let mut open = (0..scope.len()).filter(|&at| is_open(scope[at]));
        let (Some(result), None) = (open.next(), open.next()) else { return None };
        let image = match &**form {
            Form::Sum(sum) if sum.sense == Sense::Equal && sum.coefficients[result].abs() == 1 => {
                let sign = sum.coefficients[result];
                let others =
                    (0..scope.len()).filter(|&at| at != result).map(|at| (-sign * sum.coefficients[at], scope[at]));
                self.sum(others, sign * sum.bound, found)?
            }
            Form::Extension(extension) if extension.supports() && scope.len() <= 3 => {
                self.look_up(extension, constraint, result, found)?
            }
            Form::Predicate(code) => {
                let expression = self.expression(code, scope)?;
                let root = expression.nodes[expression.root()];
                let [a, b, _] = root.operands;
                let is_result = |at: usize| code[at] == Op::Parameter(result as u32);
                let other = matches!(root.op, Op::Eq | Op::Iff)
                    .then(|| if is_result(a) { Some(b) } else { is_result(b).then_some(a) })??;
                Image::table(self.evaluate(&code[expression.start_of(other)..=other], scope, found)?)
            }
            _ => return None,
        };
        Some((scope[result], image))
    }

    pub(super) fn expression(&self, code: &[Op], scope: &[Var]) -> Option<Expression> {
        Expression::new(code, |at| self.domains[scope[at].position()].bounds()).ok()
    }

    pub(super) fn column<'c>(&self, var: Var, found: &'c Consequences) -> Option<Column<'c>> {
        let table = found.images.get(&var).and_then(Image::as_table).map(Column::Table);
        table.or_else(|| self.constant(Term::Variable(var.0)).map(Column::Constant))
    }

    /// A weighted sum of variables and a constant.
    pub(super) fn sum(
        &mut self,
        terms: impl Iterator<Item = (Value, Var)>,
        constant: Value,
        found: &Consequences,
    ) -> Option<Image> {
        let cases = found.is_possible.len();
        let mut sum = Image::table(vec![constant; cases]);
        for (weight, var) in terms.filter(|term| term.0 != 0) {
            self.work += 20 + 2 * cases as u64;
            match (found.images.get(&var), self.constant(Term::Variable(var.0))) {
                (Some(image), _) => sum.add(weight, image),
                (None, Some(value)) => sum.add(weight, &Image::table(vec![value; cases])),
                (None, None) => sum.add(weight, &Image { constants: Vec::new(), terms: vec![(1, Operand::Same(var))] }),
            }?;
        }
        Some(sum)
    }

    /// The item that an element chooses. A case that has none is impossible.
    pub(super) fn item(&mut self, constraint: &Constraint, found: &mut Consequences) -> Option<Image> {
        let Form::Global { family: Family::Element { start }, .. } = *constraint.form else { return None };
        let arguments = arguments(constraint);
        let (Term::Variable(index), _, items) = index_value_and_items(&arguments) else { return None };
        let indices = found.images.get(&Var(index))?.as_table()?;
        self.work += 15 * (indices.len() + items.len()) as u64;
        let (mut constants, mut chosen) = (vec![0; indices.len()], vec![None; indices.len()]);
        for (case, &index) in indices.iter().enumerate() {
            match usize::try_from(index - start).ok().and_then(|at| items.get(at)).map(|&it| (self.constant(it), it)) {
                Some((Some(constant), _)) => constants[case] = Some(constant).filter(|it| it.abs() <= MAX_MAGNITUDE)?,
                Some((_, Term::Variable(var))) => chosen[case] = Some(Var(var)),
                _ => found.is_possible[case] = false,
            }
        }
        let terms = chosen.iter().any(Option::is_some).then(|| (1, Operand::Chosen(chosen.into())));
        Some(Image { constants, terms: terms.into_iter().collect() })
    }

    /// The value of some code in each case, if all that it names are numbers. It may be [`UNDEFINED`].
    pub(super) fn evaluate(&mut self, code: &[Op], scope: &[Var], found: &Consequences) -> Option<Vec<Value>> {
        let named = (0..scope.len()).filter(|&at| code.contains(&Op::Parameter(at as u32)));
        let columns = named.map(|at| Some((at, self.column(scope[at], found)?))).collect::<Option<Vec<_>>>()?;
        self.work += (found.is_possible.len() * (4 + 3 * code.len())) as u64;
        let (mut values, mut stack) = (vec![0; scope.len()], Vec::new());
        let in_case = |case| {
            columns.iter().for_each(|&(at, column)| values[at] = column.at(case));
            evaluate(code, &values, &mut stack)
        };
        Some((0..found.is_possible.len()).map(in_case).collect())
    }

    /// A case that has no row gets a value of no domain.
    fn look_up(
        &mut self,
        extension: &Extension,
        constraint: &Constraint,
        result: usize,
        found: &Consequences,
    ) -> Option<Image> {
        let inputs: Vec<usize> = (0..constraint.scope.len()).filter(|&at| at != result).collect();
        let ends = [inputs[0], inputs[inputs.len() - 1]];
        let [first, last] =
            [self.column(constraint.scope[ends[0]], found)?, self.column(constraint.scope[ends[1]], found)?];
        let key = (Rc::as_ptr(&constraint.form).addr(), result);
        let function = self.functions.get(&key).cloned().unwrap_or_else(|| {
            self.work += 25 * extension.relation.rows() as u64;
            function_of(extension, constraint.scope.len(), ends, result).map(Rc::new)
        });
        if Rc::strong_count(&constraint.form) > 2 {
            self.functions.insert(key, function.clone());
        }
        let function = function?;
        self.work += 15 * found.is_possible.len() as u64;
        let in_case = |case| function.get(&[first.at(case), last.at(case)]).copied().unwrap_or(UNDEFINED);
        Some(Image::table((0..found.is_possible.len()).map(in_case).collect()))
    }
}

/// `None` if two rows with the same inputs have different results.
fn function_of(extension: &Extension, arity: usize, inputs: [usize; 2], result: usize) -> Option<Function> {
    let (mut function, mut values) = (Function::default(), vec![0; arity]);
    function.reserve(extension.relation.rows());
    for row in 0..extension.relation.rows() {
        if extension.read(row, &mut values) {
            let known = *function.entry(inputs.map(|at| values[at])).or_insert(values[result]);
            (known == values[result]).then_some(())?;
        }
    }
    Some(function)
}
