//! Elements one at a time, from their definition. Every faster path is tested against this.

use fearless_simd::Level;

use super::draws::STATE_WORDS;
use super::task::{Method, Task};
use crate::arithmetic::halves;
use crate::distributions::varying::Parameters;
use crate::distributions::{DrawSource, Pending};
use crate::generators::Output;

impl Task<'_> {
    /// Writes the value of element `index`, given its first draws. It reads the element's own stream
    /// with tuned code if it has a `level`.
    pub fn finish(
        &self,
        (index, first_draws, parameters): (u64, &[u32], Parameters),
        (pending, level): (&mut Pending, Option<Level>),
        out: &mut [u32],
    ) {
        let generator = self.draws.generator;
        let state = &mut [0; STATE_WORDS][..generator.state_words()];
        generator.open(self.draws.own(index), state);
        pending.put_first(first_draws);
        let output = Output::FULL;
        let source = &mut DrawSource {
            stepper: generator,
            output,
            state,
            pending,
            level,
            ahead: 4,
            needs_draws: true,
        };
        let bits = match self.method {
            Method::Fixed(sampler) => return sampler.sample(source, out),
            Method::Varying(family) => family.sample(source, parameters),
            Method::Permutation(ordering) => {
                ordering.element(ordering.key(self.draws.identity), index)
            }
        };
        out.copy_from_slice(&halves(bits)[..out.len()]);
    }

    /// The words of all the values. The parameters must be valid, and on the host.
    #[cfg(any(test, feature = "gpu"))]
    pub fn reference(&self) -> crate::error::Result<Vec<u32>> {
        let (generator, mut words) = (self.draws.generator, self.allocate()?);
        let (mut pending, mut state) = (Pending::new(), vec![0; generator.state_words()]);
        for (offset, out) in self.offsets.clone().zip(words.chunks_mut(self.shape.words())) {
            let index = self.walk.place(offset);
            self.draws.open_main(index, &mut state);
            let draws: Vec<u32> =
                (0..self.draws.first).map(|_| generator.step(&mut state) as u32).collect();
            let mut parameters = Parameters::default();
            for (bits, column) in parameters.iter_mut().zip(&self.columns) {
                *bits = column.at(offset)?;
            }
            self.finish((index, &draws, parameters), (&mut pending, None), out);
        }
        Ok(words)
    }
}
