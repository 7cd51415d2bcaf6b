//! Spawning: new streams that depend only on their parent and on its earlier spawns.

use super::{Partition, Streams};
use crate::error::{Error, Result, require};
use crate::generators::identity::Birth;

/// The children of one spawn.
#[derive(Debug, Clone)]
pub struct Children {
    /// Child 0.
    eldest: Streams,
    size: u32,
}

impl Children {
    /// Child `index` of every stream of the parent set, at position 0.
    ///
    /// # Errors
    ///
    /// Fails unless `index` is below the size of the spawn.
    pub fn get(&self, index: u32) -> Result<Streams> {
        require!(
            index < self.size,
            "a spawn of {} has no child {index}: they count from 0",
            self.size
        );
        Ok(self.child(index))
    }

    /// Every child, in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Streams> + '_ {
        (0..self.size).map(|index| self.child(index))
    }

    fn child(&self, index: u32) -> Streams {
        let mut child = self.eldest.clone();
        if let Some(birth) = child.lineage.births.last_mut() {
            birth.index = index;
        }
        child
    }
}

impl Streams {
    /// Gives every stream of the set `size` more children. It moves no stream, and the children do
    /// not depend on what the parents have drawn.
    ///
    /// The `sprng-*` generators number children as SPRNG does, so no two streams coincide,
    /// provided that [`total`](Self::total) counts the streams of every worker. `pcg64` spawns as
    /// NumPy does. The others derive a 128-bit identity: among n streams, two share one with
    /// probability below n²/2^129. A generator with a shorter state has only as many streams as
    /// states.
    ///
    /// ```
    /// use manystreams::{Streams, generators::Lxm32};
    ///
    /// let mut parents = Streams::new(Lxm32, 42).count(64);
    /// let grandchildren = parents.spawn(3)?.get(1)?.spawn(2)?.get(0)?;
    /// assert_eq!(grandchildren.len(), 64);
    /// # Ok::<(), manystreams::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if `size` is 0, if the streams are cut by a [`Partition`], if the generator ignores
    /// its seed, if a stream would have 2^32 children, or where SPRNG would repeat or lose a
    /// stream.
    pub fn spawn(&mut self, size: u32) -> Result<Children> {
        require!(size > 0, "a spawn needs at least one child");
        require!(
            self.partition == Partition::Independent,
            "only independent streams spawn; spawn first, and then cut the child"
        );
        require!(
            self.generator.uses_seed(),
            "every child of {} would be the same as its parent",
            self.generator
        );
        if self.spawns.iter().sum::<u32>().checked_add(size).is_none() {
            return Err(Error::Limit("a stream has at most 2^32-1 children".into()));
        }
        let mut eldest = Self {
            first: self.first,
            count: self.count,
            total: self.total,
            whole: self.whole.clone(),
            lineage: self.lineage.clone(),
            ..Self::starting(self.generator.clone(), self.start.clone())
        };
        if eldest.lineage.births.is_empty() {
            eldest.lineage.total = self.whole_total();
        }
        eldest.lineage.births.push(Birth { earlier: self.spawns.clone(), size, index: 0 });
        let children = Children { eldest, size };
        // The last child of the last stream is the first that a numbering would refuse.
        children.eldest.check()?;
        children.child(size - 1).subset(self.count - 1, 1)?.open()?;
        self.spawns.push(size);
        Ok(children)
    }
}
