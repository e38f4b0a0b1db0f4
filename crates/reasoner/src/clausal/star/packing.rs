//! Whether some number of each kind of neighbour meets all demands within all capacities: a small integer program.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;

/// The positions of the demands that one neighbour meets, and of the capacities that it takes up.
pub(super) struct Kind {
    pub meets: SmallVec<[usize; 4]>,
    pub takes: SmallVec<[usize; 4]>,
    pub supply: u64,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Room {
    pub demands: SmallVec<[u64; 4]>,
    pub capacities: SmallVec<[u64; 4]>,
}

pub(super) struct Packing<'a> {
    kinds: &'a [Kind],
    failed: FxHashSet<(usize, Room)>,
    pub steps: usize,
    most_steps: usize,
}

impl<'a> Packing<'a> {
    pub fn new(kinds: &'a [Kind], most_steps: usize) -> Self {
        Self { kinds, failed: FxHashSet::default(), steps: 0, most_steps }
    }

    /// Whether the kinds from `first` on will do. `None` if that takes too many steps.
    pub fn fits(&mut self, first: usize, room: &Room) -> Option<bool> {
        self.steps += 1;
        if self.steps > self.most_steps {
            return None;
        }
        if room.demands.iter().all(|&demand| demand == 0) {
            return Some(true);
        }
        let is_short = |(position, &demand): (usize, &u64)| self.most_for(position, first, room) < demand;
        if room.demands.iter().enumerate().any(is_short) || !self.failed.insert((first, room.clone())) {
            return Some(false);
        }
        let kind = &self.kinds[first];
        let useful = kind.meets.iter().map(|&demand| room.demands[demand]).max().unwrap_or(0);
        let most = kind.takes.iter().map(|&capacity| room.capacities[capacity]).fold(useful.min(kind.supply), u64::min);
        for number in (if kind.takes.is_empty() { most } else { 0 }..=most).rev() {
            let mut rest = room.clone();
            for &demand in &kind.meets {
                rest.demands[demand] = rest.demands[demand].saturating_sub(number);
            }
            for &capacity in &kind.takes {
                rest.capacities[capacity] -= number;
            }
            if self.fits(first + 1, &rest)? {
                return Some(true);
            }
        }
        Some(false)
    }

    /// An upper bound on how often a demand can be met: kinds with the same bottleneck share it.
    fn most_for(&self, demand: usize, first: usize, room: &Room) -> u64 {
        let mut bottlenecks = SmallVec::<[usize; 8]>::new();
        let mut most = 0_u64;
        for kind in self.kinds[first..].iter().filter(|kind| kind.meets.contains(&demand)) {
            match kind.takes.iter().copied().min_by_key(|&capacity| room.capacities[capacity]) {
                Some(bottleneck) if bottlenecks.contains(&bottleneck) => {}
                Some(bottleneck) if room.capacities[bottleneck] <= kind.supply => {
                    bottlenecks.push(bottleneck);
                    most = most.saturating_add(room.capacities[bottleneck]);
                }
                _ => most = most.saturating_add(kind.supply),
            }
        }
        most
    }
}
