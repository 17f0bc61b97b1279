import { expect, test } from 'vitest';
import { findCycle } from '../../scripts/lib/rust-cycles.js';

/** A crate in which `m::b` uses `m::a`, and `m` re-exports `B`. */
function cycleWith(a: string, other = ''): string | undefined {
  const modules = {
    crate: 'mod m; mod other;',
    'crate::m': 'mod a; mod b; pub use b::B; pub struct Shared(a::A);',
    'crate::m::a': a,
    'crate::m::b': 'use super::a::A;',
    'crate::other': other,
  };
  return findCycle(new Map(Object.entries(modules)))?.join(' ');
}

test.for([
  'use super::b::B;',
  'use crate::{other, m::{Shared, b::{self, B}}};',
  'fn f() { super::b::g() }',
  'use super::B;',
  'use super::*; struct A(B);',
])('siblings form a cycle with %s', (a) => {
  expect(cycleWith(a)).toBe('crate::m::a crate::m::b crate::m::a');
});

test.for(['use super::Shared;', 'use super::*; struct A(Shared);', '// super::b::B', 'use std::b::B;'])(
  'siblings form no cycle with %s',
  (a) => {
    expect(cycleWith(a)).toBeUndefined();
  },
);

test("a child's imports count for its parent", () => {
  expect(cycleWith('use crate::other::X;', 'use crate::m::B;')).toBe('crate::m crate::other crate::m');
});
