//! A grown tree, in the packed form in which it is both walked and saved.

use base64::{Engine, engine::general_purpose::STANDARD};

/// A double, then 32 bits: a column in the top 10 and a link in the rest. Both are little-endian.
const NODE_BYTES: usize = 12;
const LINK_BITS: u32 = 22;
/// The column that marks a leaf.
const LEAF: usize = (1 << (32 - LINK_BITS)) - 1;
pub const MOST_COLUMNS: usize = LEAF;
/// A row adds at most two nodes, or four bytes of members.
pub const MOST_ROWS: usize = 1 << (LINK_BITS - 2);

/// A branch holds a threshold and links to its left child, which its right child follows.
/// A leaf holds a mean and, in a quantile forest, links to its list of members.
#[derive(Default)]
pub struct Tree {
    nodes: Vec<u8>,
    /// For each leaf, a count and then the gaps between the ranks of its targets, all in LEB128.
    members: Vec<u8>,
}

#[derive(Clone, Copy)]
pub struct Leaf {
    pub mean: f64,
    link: usize,
}

fn write_number(bytes: &mut Vec<u8>, mut number: u32) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn read_number(bytes: &mut std::slice::Iter<u8>) -> Option<usize> {
    let mut number = 0;
    for shift in [0, 7, 14] {
        let byte = bytes.next()?;
        number |= usize::from(byte & 0x7f) << shift;
        if *byte < 0x80 {
            return Some(number);
        }
    }
    None
}

impl Tree {
    pub fn size(&self) -> usize {
        self.nodes.len() / NODE_BYTES
    }

    /// Leaves only a root, yet to be set.
    pub fn clear(&mut self) {
        self.nodes.clear();
        self.nodes.resize(NODE_BYTES, 0);
        self.members.clear();
    }

    fn set(&mut self, node: usize, value: f64, column: usize, link: usize) {
        let bytes = &mut self.nodes.as_chunks_mut::<NODE_BYTES>().0[node];
        bytes[..8].copy_from_slice(&value.to_le_bytes());
        bytes[8..].copy_from_slice(&((column << LINK_BITS | link) as u32).to_le_bytes());
    }

    #[inline]
    fn get(&self, node: usize) -> Option<(f64, usize, usize)> {
        let bytes = self.nodes.as_chunks::<NODE_BYTES>().0.get(node)?;
        let tail = u32::from_le_bytes(*bytes.last_chunk()?) as usize;
        Some((f64::from_le_bytes(*bytes.first_chunk()?), tail >> LINK_BITS, tail % (1 << LINK_BITS)))
    }

    pub fn set_leaf(&mut self, node: usize, mean: f64) {
        self.set(node, mean, LEAF, 0);
    }

    /// Makes `node` a branch, and returns its left child, which takes values up to `threshold`.
    pub fn set_branch(&mut self, node: usize, column: usize, threshold: f64) -> usize {
        let left = self.size();
        self.nodes.extend([0; 2 * NODE_BYTES]);
        self.set(node, threshold, column, left);
        left
    }

    /// Gives the leaf at `node` its members, as ascending ranks.
    pub fn set_members(&mut self, node: usize, ranks: &[u32]) {
        let Some((mean, ..)) = self.get(node) else { return };
        self.set(node, mean, LEAF, self.members.len());
        write_number(&mut self.members, ranks.len() as u32);
        let mut last = 0;
        for rank in ranks {
            write_number(&mut self.members, rank - std::mem::replace(&mut last, *rank));
        }
    }

    /// The leaf that `point` falls in; `None` if the tree is damaged.
    #[inline]
    pub fn leaf(&self, point: &[f64]) -> Option<Leaf> {
        let mut node = 0;
        loop {
            let (value, column, link) = self.get(node)?;
            if column == LEAF {
                return Some(Leaf { mean: value, link });
            }
            if link <= node {
                return None;
            }
            node = link + usize::from(*point.get(column)? > value);
        }
    }

    /// The leaf and its mean for several points, in a tree that was just grown. They go down together, since each
    /// step of one must wait for its last.
    #[inline(never)]
    pub fn own_leaves<const N: usize>(&self, points: [&[f64]; N]) -> [(usize, f64); N] {
        let mut nodes = [0; N];
        loop {
            let mut moved = false;
            for (node, point) in nodes.iter_mut().zip(points) {
                let (value, column, link) = self.get(*node).unwrap_or_default();
                let is_leaf = column == LEAF;
                let above = point[std::hint::select_unpredictable(is_leaf, 0, column)] > value;
                *node = std::hint::select_unpredictable(is_leaf, *node, link + usize::from(above));
                moved |= !is_leaf;
            }
            if !moved {
                return nodes.map(|node| (node, self.get(node).unwrap_or_default().0));
            }
        }
    }

    /// Shares a weight of 1 among the members of `leaf`; `None` if the tree is damaged.
    #[inline]
    pub fn weigh(&self, leaf: Leaf, mut add: impl FnMut(usize, f64) -> Option<()>) -> Option<()> {
        let mut bytes = self.members.get(leaf.link..)?.iter();
        let count = read_number(&mut bytes).filter(|count| *count > 0)?;
        let (share, mut rank) = (1.0 / count as f64, 0);
        for _ in 0..count {
            rank += read_number(&mut bytes)?;
            add(rank, share)?;
        }
        Some(())
    }

    /// Base64 of the nodes, then a space, then base64 of the members.
    pub fn pack(&self) -> String {
        let mut text = String::with_capacity((self.nodes.len() + self.members.len()) / 3 * 4 + 9);
        STANDARD.encode_string(&self.nodes, &mut text);
        text.push(' ');
        STANDARD.encode_string(&self.members, &mut text);
        text
    }

    pub fn unpack(text: &str) -> Option<Tree> {
        let (nodes, members) = text.split_once(' ')?;
        Some(Tree { nodes: STANDARD.decode(nodes).ok()?, members: STANDARD.decode(members).ok()? })
    }
}
