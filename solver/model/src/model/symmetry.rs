//! A permutation of the variables that maps solutions to solutions of the same cost.

use arcwise_state::domain::Var;

/// Each variable that it moves, in their order, with its image.
pub type Symmetry = Vec<(Var, Var)>;

/// A comparison ends after so many values. Its later part would seldom be reached.
const MAX_COMPARED_VALUES: u64 = 256;

/// The pairs that decide whether a solution is lexicographically at most its image, given each variable's size.
pub fn compared_pairs(symmetry: &Symmetry, size: impl Fn(Var) -> u64) -> Symmetry {
    let is_repeat = |&(var, image): &(Var, Var)| image < var && symmetry.binary_search(&(image, var)).is_ok();
    let mut values = 0;
    let fits = |&(var, _): &(Var, Var)| {
        values = size(var).saturating_add(values);
        values <= MAX_COMPARED_VALUES
    };
    symmetry.iter().copied().filter(|pair| !is_repeat(pair)).take_while(fits).collect()
}
