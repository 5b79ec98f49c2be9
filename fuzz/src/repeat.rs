//! Marks that stand for many copies of a piece of a message.
//!
//! Beside a stretched name they make an input long in two ways: a long namespace on many elements,
//! or many references at a great depth.

/// Starts a piece that stands for 1,000 copies, which is within the limits on depth and attributes.
const START_SOME: u8 = 0x0E;
/// Starts a piece that stands for 20,000 copies.
const START_MANY: u8 = 0x1C;
const END: u8 = 0x0F;
/// Inside a piece, the number of the copy, so that names and IDs can differ.
const COPY_NUMBER: u8 = 0x10;

/// Enough for start tags, items and end tags. With the next, it keeps an input to a few megabytes.
const MOST_PIECES: usize = 3;
const LONGEST_PIECE: usize = 64;

/// The input with its first marked pieces written out.
pub fn repeated(input: &[u8]) -> Vec<u8> {
    let (mut long, mut rest) = (Vec::new(), input);
    for _ in 0..MOST_PIECES {
        let start = rest.iter().position(|byte| [START_SOME, START_MANY].contains(byte));
        let Some((before, [mark, after @ ..])) = start.map(|at| rest.split_at(at)) else { break };
        let end = after.iter().take(LONGEST_PIECE + 1).position(|&byte| byte == END);
        let Some((piece, [_, after @ ..])) = end.map(|at| after.split_at(at)) else { break };
        let parts: Vec<_> = piece.split(|&byte| byte == COPY_NUMBER).collect();
        long.extend(before);
        for number in 0..if *mark == START_MANY { 20_000 } else { 1000 } {
            long.extend(parts.join(number.to_string().as_bytes()));
        }
        rest = after;
    }
    long.extend(rest);
    long
}
