//! A bounded store of kernel rows that drops the least recently used.

const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub struct Cache {
    width: usize,
    capacity: usize,
    values: Vec<f32>,
    /// The slot of each row.
    slots: Vec<u32>,
    /// For each slot: when it was last used, and its row.
    uses: Vec<(u64, usize)>,
    clock: u64,
}

impl Cache {
    /// Empties the cache, for a matrix of `rows` rows of `width`. It always has room for a pair of them.
    pub fn reset(&mut self, rows: usize, width: usize, bytes: usize) {
        self.width = width;
        self.capacity = (bytes / (width * size_of::<f32>())).min(rows).max(2);
        // Reserved at once so that it is never copied. Memory that is not touched costs nothing.
        self.values.reserve_exact((self.capacity * width).saturating_sub(self.values.len()));
        self.slots.clear();
        self.slots.resize(rows, ABSENT);
        self.uses.clear();
    }

    pub fn capacity(&self) -> usize {
        self.capacity
    }

    /// The slot that holds `row`, which `fill` writes if it is missing. The slot claimed before stays valid.
    #[inline]
    pub fn claim(&mut self, row: usize, fill: &mut dyn FnMut(&mut [f32])) -> usize {
        self.clock += 1;
        if self.slots[row] == ABSENT {
            self.admit(row, fill);
        }
        let slot = self.slots[row] as usize;
        self.uses[slot].0 = self.clock;
        slot
    }

    #[inline(never)]
    fn admit(&mut self, row: usize, fill: &mut dyn FnMut(&mut [f32])) {
        let mut slot = self.uses.len();
        if slot < self.capacity {
            self.uses.push((0, row));
            self.values.resize(self.values.len().max((slot + 1) * self.width), 0.0);
        } else {
            slot = (0..slot).min_by_key(|slot| self.uses[*slot].0).unwrap_or(0);
            self.slots[std::mem::replace(&mut self.uses[slot].1, row)] = ABSENT;
        }
        self.slots[row] = slot as u32;
        fill(&mut self.values[slot * self.width..][..self.width]);
    }

    #[inline]
    pub fn row(&self, slot: usize) -> &[f32] {
        &self.values[slot * self.width..][..self.width]
    }
}
