//! How much of the time each engine deserves, by its own signs of progress. Only the ratios matter.

/// By the work that a whole run of the tree search is forecast to take, and the work of all so far.
pub fn tree(forecast: f64, spent: f64) -> f64 {
    /// A forecast below this, or below a few times what was spent, is worth betting on.
    const NEAR: f64 = 4e8;
    if forecast <= NEAR.max(2.0 * spent) { 5.0 } else { 1.0 }
}

/// Learning pays where its clauses span few levels, or where it need not call propagators at all.
pub fn learning(glue: f64, is_clausal: bool) -> f64 {
    match glue {
        ..12.0 => 4.0,
        ..80.0 if is_clausal => 3.0,
        ..24.0 => 0.5,
        _ => 0.06,
    }
}

/// Local search mostly wins at once. Later it wins where it keeps coming close on plain tables. Short
/// clauses say nothing against it, so it keeps its part of the time when the share of `learning` is great.
pub fn local(turns: u64, violated: u64, has_only_tables: bool, learning: f64) -> f64 {
    let scale = (0.6 * learning).max(1.0);
    match (turns, violated) {
        (..30, _) => 1.5,
        (_, ..=2) if has_only_tables => 1.0,
        (..300, _) => 0.25 * scale,
        _ => 0.1 * scale,
    }
}
