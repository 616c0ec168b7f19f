//! A relation that has been worked out once, for all the constraints that share it.

use std::rc::Rc;

use arcwise_state::domain::Domain;
use rustc_hash::FxHashMap;

use super::cover::Cover;
use super::diagram::Diagram;

/// By the address of the matrix or masks and the domains of the scope.
pub type Templates = FxHashMap<(*const (), Vec<Domain>), Rc<Template>>;

pub enum Template {
    Cover(Cover),
    Diagram(Diagram),
    TooLarge,
}
