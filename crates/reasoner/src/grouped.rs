//! A read-only multimap over dense keys, in two flat arrays.

use std::ops::Index;

#[derive(Clone, Debug)]
pub struct Grouped<T> {
    starts: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Grouped<T> {
    fn default() -> Self {
        Self { starts: Vec::new(), items: Vec::new() }
    }
}

impl<T: Copy> Grouped<T> {
    /// Items keep their order within a group.
    pub fn new(pairs: impl IntoIterator<Item = (usize, T)>) -> Self {
        let pairs: Vec<_> = pairs.into_iter().map(|(key, item)| (key as u32, item)).collect();
        let mut starts = vec![0_u32; pairs.iter().map(|&(key, _)| key as usize + 2).max().unwrap_or(0)];
        pairs.iter().for_each(|&(key, _)| starts[key as usize] += 1);
        (1..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
        let mut items: Vec<_> = pairs.iter().map(|&(_, item)| item).collect();
        for &(key, item) in pairs.iter().rev() {
            starts[key as usize] -= 1;
            items[starts[key as usize] as usize] = item;
        }
        Self { starts, items }
    }
}

/// Empty for a key that has no item.
impl<T> Index<usize> for Grouped<T> {
    type Output = [T];

    fn index(&self, key: usize) -> &[T] {
        self.starts.get(key + 1).map_or(&[], |&end| &self.items[self.starts[key] as usize..end as usize])
    }
}
