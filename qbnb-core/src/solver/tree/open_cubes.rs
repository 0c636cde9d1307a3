//! The storage of open cubes, of which a strategy holds only handles.

use crate::arithmetic::Interval;
use crate::cube::{CubeList, CubeState};
use crate::strategy::OpenCube;

/// The serial number of a slot that holds no cube.
const VACANT: u64 = u64::MAX;

/// The cubes that have yet to be split.
#[derive(Debug)]
pub(super) struct OpenCubes {
    slots: CubeList,
    serials: Vec<u64>,
    vacant: Vec<u32>,
    next_serial: u64,
}

impl OpenCubes {
    pub(super) fn new(dimension: usize) -> Self {
        Self {
            slots: CubeList::new(dimension),
            serials: Vec::new(),
            vacant: Vec::new(),
            next_serial: 0,
        }
    }

    pub(super) fn len(&self) -> usize {
        self.serials.len() - self.vacant.len()
    }

    /// The bytes that one cube takes, here and in the strategy.
    pub(super) fn bytes_per_cube(&self) -> usize {
        self.slots.bytes_per_cube() + size_of::<u64>() + size_of::<u32>() + size_of::<OpenCube>()
    }

    pub(super) fn insert(&mut self, edges: &[Interval], state: CubeState) -> OpenCube {
        let serial = self.next_serial;
        self.next_serial += 1;
        let slot = if let Some(slot) = self.vacant.pop() {
            self.slots.set(slot as usize, edges, state);
            self.serials[slot as usize] = serial;
            slot
        } else {
            self.slots.push(edges, state);
            self.serials.push(serial);
            self.serials.len() as u32 - 1
        };
        self.handle(slot)
    }

    /// The serial number that the next cube gets.
    pub(super) fn next_serial(&self) -> u64 {
        self.next_serial
    }

    /// Leaves out the serial numbers below `serial`. Returns whether it is still to be given.
    pub(super) fn skip_to(&mut self, serial: u64) -> bool {
        self.next_serial = self.next_serial.max(serial);
        self.next_serial == serial
    }

    /// Takes a cube out, unless a faulty strategy has given it up before.
    pub(super) fn remove(&mut self, cube: OpenCube) -> Option<(&[Interval], &CubeState)> {
        let serial = self
            .serials
            .get_mut(cube.slot as usize)
            .filter(|serial| **serial == cube.serial)?;
        *serial = VACANT;
        self.vacant.push(cube.slot);
        Some(self.slots.get(cube.slot as usize))
    }

    /// The cubes, in no particular order.
    pub(super) fn iter(&self) -> impl Iterator<Item = (&[Interval], &CubeState)> {
        let slots = self.serials.iter().zip(self.slots.iter());
        slots.filter_map(|(&serial, cube)| (serial != VACANT).then_some(cube))
    }

    /// The cubes as the strategy holds them, in the order in which they came.
    pub(super) fn in_order(&self) -> Vec<OpenCube> {
        let slots = (0..self.serials.len()).filter(|&slot| self.serials[slot] != VACANT);
        let mut cubes: Vec<_> = slots.map(|slot| self.handle(slot as u32)).collect();
        cubes.sort_unstable_by_key(OpenCube::serial);
        cubes
    }

    pub(super) fn get(&self, cube: OpenCube) -> (&[Interval], &CubeState) {
        self.slots.get(cube.slot as usize)
    }

    #[inline]
    fn handle(&self, slot: u32) -> OpenCube {
        let &CubeState { bound, depth, .. } = self.slots.get(slot as usize).1;
        OpenCube {
            bound,
            serial: self.serials[slot as usize],
            depth,
            slot,
        }
    }
}
