//! Evaluates a predicate on all values of its last variable at once, in vectors of 32-bit lanes.

use arcwise_state::domain::{Domain, Value};

use crate::problem::Op;
use crate::problem::arithmetic::{UNDEFINED, apply, apply_defined};
use crate::problem::expression::{Expression, Node};

const LANES: usize = 8;
type Vector = [i32; LANES];

/// The most vectors to hold at once.
const MAX_VECTORS: usize = 1 << 18;

/// What a lane holds for [`UNDEFINED`].
const UNDEFINED_LANE: i32 = i32::MIN;

/// For each node of an expression, its result on each value of the last variable.
pub struct Lanes {
    nodes: Vec<Node>,
    /// The nodes that depend on an earlier variable, and whether each depends on the last one too.
    changing: Vec<(usize, bool)>,
    /// The number of values, and of vectors for one node. The last value fills the lanes that are left.
    count: usize,
    width: usize,
    results: Vec<Vector>,
}

impl Lanes {
    /// `None` if the predicate is too long, or computes values beyond 32 bits.
    pub fn new(code: &[Op], domains: &[Domain]) -> Option<Lanes> {
        let (last, values) = (domains.len() - 1, domains.last()?.values());
        let width = values.len().div_ceil(LANES);
        let vectors = code.len().checked_mul(width).filter(|&vectors| vectors <= MAX_VECTORS)?;
        let nodes = Expression::new(code, |position| domains[position].bounds()).ok()?.nodes;
        if nodes.iter().any(|node| node.low <= UNDEFINED_LANE.into() || node.high > i32::MAX.into()) {
            return None;
        }
        let results = vec![[0; LANES]; vectors];
        let mut lanes = Lanes { nodes, changing: Vec::new(), count: values.len(), width, results };
        let mut uses: Vec<(bool, bool)> = Vec::with_capacity(code.len());
        for (at, op) in code.iter().enumerate() {
            let (earlier, of_last) = match lanes.nodes[at] {
                Node { op: Op::Parameter(position), .. } => (position as usize != last, position as usize == last),
                node => {
                    node.operands().iter().fold((false, false), |all, &at| (all.0 | uses[at].0, all.1 | uses[at].1))
                }
            };
            uses.push((earlier, of_last));
            if earlier {
                lanes.changing.push((at, of_last));
            } else if let Op::Parameter(_) = op {
                let out = lanes.results[at * width..][..width].as_flattened_mut().iter_mut().enumerate();
                out.for_each(|(lane, out)| *out = values[lane.min(values.len() - 1)] as i32);
            } else {
                lanes.compute(at, of_last, &[]);
            }
        }
        Some(lanes)
    }

    /// Sets a bit for each value of the last variable that satisfies the predicate beside these earlier ones.
    #[inline(always)]
    pub fn evaluate(&mut self, earlier: &[Value], words: &mut [u64]) {
        for step in 0..self.changing.len() {
            let (at, of_last) = self.changing[step];
            self.compute(at, of_last, earlier);
        }
        let root = &self.results[self.results.len() - self.width..];
        for ((word, vectors), all) in
            words.iter_mut().zip(root.chunks(64 / LANES)).zip(arcwise_state::bits::full(self.count))
        {
            let mut bytes = [0; 8];
            for (byte, vector) in bytes.iter_mut().zip(vectors) {
                let holds = |lane: usize| u32::from(vector[lane] != 0 && vector[lane] != UNDEFINED_LANE) << lane;
                *byte = (0..LANES).fold(0, |bits, lane| bits | holds(lane)) as u8;
            }
            *word = u64::from_le_bytes(bytes) & all;
        }
    }

    #[inline(always)]
    fn compute(&mut self, at: usize, of_last: bool, earlier: &[Value]) {
        let (node, width) = (&self.nodes[at], self.width);
        let (done, rest) = self.results.split_at_mut(at * width);
        let out = &mut rest[..width];
        let in_lane = |lane: usize| {
            let mut operands = [0; 3];
            for (operand, &at) in operands.iter_mut().zip(node.operands()) {
                let result = done.as_flattened()[at * width * LANES + lane];
                *operand = if result == UNDEFINED_LANE { UNDEFINED } else { result.into() };
            }
            Some(apply(node.op, operands)).filter(|&result| result != UNDEFINED).map_or(UNDEFINED_LANE, |r| r as i32)
        };
        match node.op {
            Op::Parameter(position) => out.fill([earlier[position as usize] as i32; LANES]),
            _ if !of_last => out.fill([in_lane(0); LANES]),
            op if node.partial || op == Op::If => {
                out.as_flattened_mut().iter_mut().enumerate().for_each(|(lane, out)| *out = in_lane(lane));
            }
            op => apply_to_vectors(op, &done[node.operands[0] * width..], &done[node.operands[1] * width..], out),
        }
    }
}

/// Gives each common operator a loop of its own, which the compiler turns into vector code.
#[inline(always)]
fn apply_to_vectors(op: Op, a: &[Vector], b: &[Vector], out: &mut [Vector]) {
    #[inline(always)]
    fn each(op: Op, a: &[Vector], b: &[Vector], out: &mut [Vector]) {
        for ((out, &a), &b) in out.iter_mut().zip(a).zip(b) {
            for lane in 0..LANES {
                out[lane] = apply_defined(op, a[lane].into(), b[lane].into(), 0) as i32;
            }
        }
    }
    macro_rules! specialise {
        ($($name:ident)*) => {
            match op {
                $(Op::$name => each(Op::$name, a, b, out),)*
                _ => each(op, a, b, out),
            }
        };
    }
    specialise!(Abs Add Sub Mul Min Max Eq Ne Ge Gt Le Lt Not And Or)
}
