//! The ways in which a child or an attribute of XCSP3 stands for fields.

/// Each is one field, unless it says otherwise. A name is that of a child.
#[derive(Clone, Copy, PartialEq)]
pub enum Slot {
    List(&'static str),
    /// A list, or an absent field.
    Optional(&'static str),
    /// A list in which a range stays one term.
    Ranges(&'static str),
    /// The one expression that is the element's text.
    Function,
    /// The values of `<except>`, or none.
    Except,
    /// Its tuples end to end, which are as long as the next field.
    ExceptTuples,
    /// A field for each `<list>`, to the end.
    Lists,
    /// A field for each row of the `<matrix>`, to the end.
    Matrix,
    Condition,
    /// A `<condition>`, or else this child: a condition too, or the operand of this comparison.
    ConditionOr(&'static str, &'static str),
    /// A field for each of the `<conditions>`, to the end.
    Conditions,
    /// The `<operator>`, or the attribute `case`.
    Order,
    /// The `startIndex` of this child.
    Start(&'static str),
    /// The start indices of the `<matrix>`.
    Starts,
    /// The `rank` of the `<index>`.
    Rank,
    /// An attribute of this child, or else of the element, and its default.
    Flag(&'static str, &'static str, bool),
    /// A constant that the choice of the shape settles.
    Fixed(i64),
    /// A field that XCSP3 always leaves absent.
    Absent,
    /// Three fields: the dimension, the `<origins>` and the `<lengths>`.
    Boxes,
    /// The relation that `<supports>` or `<conflicts>` adds, for the list in the next field.
    Tuples,
    /// Whether the element has `<conflicts>`.
    IsConflicts,
    /// The values and ranges of a unary table, for the item in the field before.
    Values,
    /// The relation that `<transitions>` adds, for the list in the next field.
    Transitions,
    /// The numbers of the states that this child names.
    States(&'static str),
    /// The two states of each of the `<transitions>` end to end, and then a field for the condition of each.
    Labelled,
    /// A field for each cell of the tuples, to the end: a condition, or an absent field for `*`.
    HybridTuples,
    /// The two nodes of each of the `<arcs>`, end to end.
    Arcs,
}

/// What tells one shape of an element from its others. `Any` is the shape of an element that has no other mark.
#[derive(Clone, Copy)]
pub enum Mark {
    Any,
    Has(&'static str),
    SeveralLists,
    /// Its table is written as values, and not as tuples.
    Unary,
    /// Its `type` is hybrid.
    Hybrid,
    /// One of its transitions is not on a plain value.
    OnConditions,
}

/// One way to write a kind of constraint.
pub struct Shape {
    pub tag: &'static str,
    pub mark: Mark,
    pub slots: &'static [Slot],
}
