//! The collective operations of one search, on top of a [`Transport`].

use std::io;
use std::sync::{Arc, OnceLock};

use crate::error::Error;
use crate::solver::config::Transport;
use crate::storage::{Decoder, Encoder, Malformed, require};

/// Records travel to rank 0 in messages of about this many bytes.
const MESSAGE_BYTES: usize = 1 << 22;

/// The first byte of each message, by which ranks notice that they are making different calls.
#[derive(Clone, Copy, Debug)]
pub(super) enum Topic {
    Outcome,
    Identity,
    Report,
    Cubes,
    Records,
}

#[derive(Debug)]
pub(crate) struct Link {
    transport: Arc<dyn Transport>,
    /// After a failure cubes may be lost, so nothing more is sent, and nothing is saved.
    failure: OnceLock<Error>,
}

impl Link {
    pub(crate) fn new(transport: Arc<dyn Transport>) -> Self {
        let failure = OnceLock::new();
        Self { transport, failure }
    }

    pub(super) fn rank(&self) -> usize {
        self.transport.rank()
    }

    pub(super) fn ranks(&self) -> usize {
        self.transport.ranks()
    }

    pub(super) fn message(topic: Topic) -> Encoder {
        Encoder(vec![topic as u8])
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        self.failure.get().cloned().map_or(Ok(()), Err)
    }

    /// Sends each rank its message, all on one topic, and has `decode` read what each rank sent.
    pub(super) fn exchange<T>(
        &self,
        outgoing: &[&[u8]],
        mut decode: impl FnMut(&mut Decoder<'_>) -> Result<T, Malformed>,
    ) -> Result<Vec<T>, Error> {
        self.check()?;
        let mut open = |message: &Vec<u8>| {
            require(
                message.first() == outgoing[0].first(),
                "they are making different calls",
            )?;
            let mut input = Decoder(&message[1..]);
            let value = decode(&mut input)?;
            input.finish().map(|()| value)
        };
        let values = self.transport.exchange(outgoing).and_then(|incoming| {
            require(incoming.len() == outgoing.len(), "a rank sent nothing")
                .and_then(|()| incoming.iter().map(&mut open).collect())
                .map_err(|Malformed(fault)| io::Error::new(io::ErrorKind::InvalidData, fault))
        });
        values.map_err(|cause| {
            let failure = Error::Transport(Arc::new(cause));
            self.failure.get_or_init(|| failure).clone()
        })
    }

    /// Sends every rank the same message.
    pub(super) fn gather<T>(
        &self,
        message: &Encoder,
        decode: impl FnMut(&mut Decoder<'_>) -> Result<T, Malformed>,
    ) -> Result<Vec<T>, Error> {
        self.exchange(&vec![&message.0[..]; self.ranks()], decode)
    }

    /// Succeeds on every rank, or fails on every rank.
    pub(crate) fn agree<T>(&self, own: Result<T, Error>) -> Result<T, Error> {
        let mut out = Self::message(Topic::Outcome);
        out.option(own.as_ref().err().map(Error::to_string), Encoder::bytes);
        let failures = self.gather(&out, |input| input.option(Decoder::text));
        let value = own?;
        let failed = |(message, rank): (Option<String>, usize)| {
            message.map(|message| Error::RankFailed { rank, message })
        };
        failures?
            .into_iter()
            .zip(0..)
            .find_map(failed)
            .map_or(Ok(value), Err)
    }

    /// Hands rank 0's `sink` the records that `produce` makes on each rank, one rank after another.
    pub(crate) fn collect(
        &self,
        produce: impl Fn(&mut dyn FnMut(&[u8])),
        sink: &mut dyn FnMut(&[u8]),
    ) -> Result<(), Error> {
        self.check()?;
        if self.rank() == 0 {
            produce(sink);
        }
        for sender in 1..self.ranks() {
            if sender != self.rank() {
                while self.relay(false, &[], sink)? {}
                continue;
            }
            let mut records = Encoder::default();
            produce(&mut |record| {
                records.bytes(record);
                if records.0.len() >= MESSAGE_BYTES {
                    // A failure is remembered, and the last call reports it.
                    let _ = self.relay(true, &std::mem::take(&mut records.0), sink);
                }
            });
            self.relay(false, &records.0, sink)?;
        }
        Ok(())
    }

    /// Sends `records` to rank 0, and returns whether any rank has more.
    fn relay(
        &self,
        has_more: bool,
        records: &[u8],
        sink: &mut dyn FnMut(&[u8]),
    ) -> Result<bool, Error> {
        let mut notice = Self::message(Topic::Records);
        notice.flag(has_more);
        let full = [&notice.0, records].concat();
        let mut outgoing = vec![&notice.0[..]; self.ranks()];
        outgoing[0] = &full;
        let notices = self.exchange(&outgoing, |input| {
            let has_more = input.flag()?;
            while !input.is_empty() {
                sink(input.bytes()?);
            }
            Ok(has_more)
        })?;
        Ok(notices.contains(&true))
    }
}
