//! Values as little-endian 64-bit words. A float is its bits, so it comes back exactly.

use std::time::Duration;

use super::error::CheckpointError;

/// Bytes that do not decode, and what is wrong with them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Malformed(pub(crate) &'static str);

impl From<Malformed> for CheckpointError {
    fn from(Malformed(fault): Malformed) -> Self {
        Self::Invalid(fault)
    }
}

pub(crate) fn require(holds: bool, fault: &'static str) -> Result<(), Malformed> {
    holds.then_some(()).ok_or(Malformed(fault))
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Encoder(pub(crate) Vec<u8>);

impl Encoder {
    #[inline]
    pub(crate) fn word(&mut self, word: u64) {
        self.0.extend(word.to_le_bytes());
    }

    pub(crate) fn size(&mut self, size: usize) {
        self.word(size as u64);
    }

    pub(crate) fn flag(&mut self, flag: bool) {
        self.word(flag.into());
    }

    #[inline]
    pub(crate) fn float(&mut self, float: f64) {
        self.word(float.to_bits());
    }

    pub(crate) fn floats(&mut self, floats: &[f64]) {
        floats.iter().for_each(|&float| self.float(float));
    }

    pub(crate) fn duration(&mut self, duration: Duration) {
        self.word(duration.as_nanos().try_into().unwrap_or(u64::MAX));
    }

    pub(crate) fn bytes(&mut self, bytes: impl AsRef<[u8]>) {
        self.size(bytes.as_ref().len());
        self.0.extend(bytes.as_ref());
    }

    pub(crate) fn option<T>(&mut self, value: Option<T>, encode: impl FnOnce(&mut Self, T)) {
        self.flag(value.is_some());
        if let Some(value) = value {
            encode(self, value);
        }
    }

    pub(crate) fn list<T>(
        &mut self,
        items: impl IntoIterator<Item = T, IntoIter: ExactSizeIterator>,
        mut encode: impl FnMut(&mut Self, T),
    ) {
        let items = items.into_iter();
        self.size(items.len());
        items.for_each(|item| encode(self, item));
    }
}

/// Reads what an [`Encoder`] wrote. It allocates only for bytes that it has read.
#[derive(Clone, Debug)]
pub(crate) struct Decoder<'a>(pub(crate) &'a [u8]);

impl<'a> Decoder<'a> {
    const SHORT: Malformed = Malformed("a record is shorter than its contents");

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(crate) fn word(&mut self) -> Result<u64, Malformed> {
        let (word, rest) = self.0.split_first_chunk().ok_or(Self::SHORT)?;
        self.0 = rest;
        Ok(u64::from_le_bytes(*word))
    }

    /// A count, small enough that no search overflows it by adding to it.
    pub(crate) fn count(&mut self) -> Result<u64, Malformed> {
        let count = self.word()?;
        require(count < 1 << 62, "a count is too large").map(|()| count)
    }

    /// A number below `end`.
    #[inline]
    pub(crate) fn index(&mut self, end: usize) -> Result<usize, Malformed> {
        let index = self.word()?;
        require(index < end as u64, "a number is out of range").map(|()| index as usize)
    }

    pub(crate) fn flag(&mut self) -> Result<bool, Malformed> {
        Ok(self.index(2)? == 1)
    }

    /// A float that is not NaN.
    #[inline]
    pub(crate) fn float(&mut self) -> Result<f64, Malformed> {
        let float = f64::from_bits(self.word()?);
        require(!float.is_nan(), "a number is NaN").map(|()| float)
    }

    pub(crate) fn duration(&mut self) -> Result<Duration, Malformed> {
        self.word().map(Duration::from_nanos)
    }

    pub(crate) fn bytes(&mut self) -> Result<&'a [u8], Malformed> {
        let length = self.index(usize::MAX)?;
        let (bytes, rest) = self.0.split_at_checked(length).ok_or(Self::SHORT)?;
        self.0 = rest;
        Ok(bytes)
    }

    pub(crate) fn text(&mut self) -> Result<String, Malformed> {
        String::from_utf8(self.bytes()?.to_vec()).map_err(|_| Malformed("a text is not UTF-8"))
    }

    pub(crate) fn option<T>(
        &mut self,
        decode: impl FnOnce(&mut Self) -> Result<T, Malformed>,
    ) -> Result<Option<T>, Malformed> {
        self.flag()?.then(|| decode(self)).transpose()
    }

    /// Each call of `decode` has to read something, so that the bytes bound the length.
    pub(crate) fn list<T>(
        &mut self,
        mut decode: impl FnMut(&mut Self) -> Result<T, Malformed>,
    ) -> Result<Vec<T>, Malformed> {
        let mut items = Vec::new();
        for _ in 0..self.word()? {
            items.push(decode(self)?);
        }
        Ok(items)
    }

    pub(crate) fn finish(self) -> Result<(), Malformed> {
        require(self.is_empty(), "a record is longer than its contents")
    }
}
