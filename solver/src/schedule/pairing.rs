//! How a pair of lanes divides the engines. Each is home to every other one of the line-up, and the lane with less to do
//! also runs a second copy of its partner's most promising engine.

use super::lane::Lane;
use super::seat::{Role, Seat};
use crate::engines::{TURN, Work};

/// The seeds of a pair's two lanes differ by this.
pub const SEED_STEP: u64 = 1 << 32;

/// A lane takes a guest when its partner's shares are so many times its own.
const IMBALANCE: f64 = 1.3;
/// The shares of the first turns say little, so a guest starts only if it is still wanted after this.
const GUEST_DELAY: Work = 4 * TURN;

/// An engine at home has the seed of the pair's first lane, and so starts out as it would on one thread.
pub fn divide(seats: &mut [Seat], lane: &Lane) {
    if lane.partner.is_some() && seats.len() > 1 {
        for seat in seats {
            seat.role = if seat.place % 2 == lane.index % 2 { Role::Home } else { Role::Away };
            seat.seed ^= SEED_STEP * (seat.place % 2) as u64;
        }
    }
}

/// Before a turn: chooses the guest, and notes the shares for the partner.
pub fn balance(seats: &mut Vec<Seat>, lane: &mut Lane) {
    if lane.partner.is_none() {
        return seats.iter_mut().for_each(|seat| seat.role = Role::Home);
    }
    lane.shares.clear();
    lane.shares.extend(seats.iter().filter(|seat| seat.role == Role::Home).map(|seat| (seat.place, seat.share)));
    let theirs = lane.partner_shares.as_deref();
    let has_retired = |seat: &Seat| theirs.is_some_and(|theirs| theirs.iter().all(|&(place, _)| place != seat.place));
    seats.retain(|seat| seat.role == Role::Home || !has_retired(seat));

    let theirs = theirs.unwrap_or_default();
    let [own_total, their_total] = [&lane.shares, theirs].map(|shares| shares.iter().map(|it| it.1).sum::<f64>());
    let best = theirs.iter().max_by(|a, b| a.1.total_cmp(&b.1)).filter(|_| their_total > IMBALANCE * own_total);
    let now = seats.iter().filter(|seat| seat.role != Role::Away).map(|seat| seat.clock).reduce(f64::min);
    for seat in seats.iter_mut().filter(|seat| seat.role != Role::Home) {
        seat.role = if lane.shares.is_empty() {
            // A lane with no engine left of its own runs all of its partner's.
            Role::Guest(theirs.iter().find(|it| it.0 == seat.place && it.1 > 0.0).map_or(1.0, |it| it.1))
        } else if best.is_some_and(|&(place, _)| place == seat.place) {
            Role::Guest(their_total - own_total)
        } else {
            seat.wait(now.unwrap_or(0.0), GUEST_DELAY);
            Role::Away
        };
    }
}
