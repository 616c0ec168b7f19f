//! Finds permutations of the variables that map solutions to solutions of the same cost.
//!
//! It singles out a node and refines the colours, as nauty does, and guesses early that the rest stays in place, as
//! saucy does (Darga, Sakallah and Markov, DAC 2008). Colours are hashes and only guide it: each result is checked.

mod graph;

use arcwise_model::Symmetry;
use arcwise_model::problem::Problem;
use arcwise_state::domain::Var;
use graph::Graph;
use rustc_hash::{FxHashMap, FxHashSet};

/// Nodes and edges to visit at most, which takes some tens of milliseconds.
const BUDGET: usize = 12_000_000;
const MAX_EDGES: usize = BUDGET / 60;

/// How many images to try for a variable. One would do where things are freely interchangeable.
const IMAGES_TRIED: usize = 3;

struct Finder {
    graph: Graph,
    budget: usize,
}

/// Some of its symmetries. The cost must be linear.
pub fn symmetries(problem: &Problem) -> Vec<Symmetry> {
    let mut symmetries = Vec::new();
    if let Some(graph) = Graph::of(problem, MAX_EDGES) {
        Finder { graph, budget: BUDGET }.collect(problem, &mut symmetries);
    }
    symmetries
}

impl Finder {
    /// For each variable in turn, seeks symmetries that move it and none before it. `None` if the budget ends first.
    fn collect(&mut self, problem: &Problem, symmetries: &mut Vec<Symmetry>) -> Option<()> {
        let mut colours = self.refined(self.graph.colours.clone())?;
        let mut sizes = class_sizes(&colours);
        let open = || (0..problem.domains.len()).filter(|&var| problem.domains[var].size() > 1);
        for var in open() {
            if sizes[&colours[var]] == 1 {
                continue;
            }
            let singled = self.singled_out(&colours, var)?;
            for image in open().filter(|&other| other > var && colours[other] == colours[var]).take(IMAGES_TRIED) {
                let target = self.singled_out(&colours, image)?;
                if let Some(images) = self.automorphism(singled.clone(), target) {
                    let moved = open().filter(|&var| images[var] != var);
                    symmetries.push(moved.map(|var| (Var::at(var), Var::at(images[var]))).collect());
                }
            }
            (sizes, colours) = (class_sizes(&singled), singled);
        }
        Some(())
    }

    /// One that maps the first colouring to the second, if it finds one without backtracking.
    fn automorphism(&mut self, mut from: Vec<u64>, mut to: Vec<u64>) -> Option<Vec<usize>> {
        loop {
            let mut sources: Vec<usize> = (0..from.len()).filter(|&node| from[node] != to[node]).collect();
            let mut targets = sources.clone();
            sources.sort_by_key(|&node| from[node]);
            targets.sort_by_key(|&node| to[node]);
            let mut images: Vec<usize> = (0..from.len()).collect();
            for (&source, &target) in sources.iter().zip(&targets) {
                images[source] = Some(target).filter(|&target| from[source] == to[target])?;
            }
            if self.graph.is_automorphism(&images) {
                return Some(images);
            }
            let sizes = class_sizes(&from);
            let source = sources.into_iter().filter(|&node| sizes[&from[node]] > 1).min()?;
            (from, to) = (self.singled_out(&from, source)?, self.singled_out(&to, images[source])?);
        }
    }

    fn singled_out(&mut self, colours: &[u64], node: usize) -> Option<Vec<u64>> {
        let mut colours = colours.to_vec();
        colours[node] = mix(!colours[node]);
        self.refined(colours)
    }

    /// Splits the colours by those of the neighbours, until that splits no more.
    fn refined(&mut self, mut colours: Vec<u64>) -> Option<Vec<u64>> {
        let (mut classes, mut seen) = (0, FxHashSet::default());
        loop {
            self.budget = self.budget.checked_sub(self.graph.edge_count + 2 * colours.len())?;
            let mut next: Vec<u64> = colours.iter().map(|&colour| mix(colour)).collect();
            for (node, operands) in self.graph.operands.iter().enumerate() {
                // A node sees what has become of its operands, which come before it.
                for &(label, operand) in operands {
                    next[node] = next[node].wrapping_add(mix(next[operand].wrapping_add(label as u64)));
                }
            }
            colours.clone_from(&next);
            for (node, operands) in self.graph.operands.iter().enumerate().rev() {
                for &(label, operand) in operands {
                    colours[operand] = colours[operand].wrapping_add(mix(colours[node] ^ label as u64));
                }
            }
            seen.clear();
            seen.extend(colours.iter().copied());
            if seen.len() <= std::mem::replace(&mut classes, seen.len()) {
                return Some(colours);
            }
        }
    }
}

fn class_sizes(colours: &[u64]) -> FxHashMap<u64, usize> {
    let mut sizes = FxHashMap::default();
    colours.iter().for_each(|&colour| *sizes.entry(colour).or_default() += 1);
    sizes
}

fn mix(bits: u64) -> u64 {
    let product = u128::from(bits ^ 0x5851_f42d_4c95_7f2d) * 0x9e37_79b9_7f4a_7c15;
    (product >> 64) as u64 ^ product as u64
}
