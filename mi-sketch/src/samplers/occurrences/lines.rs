//! Zeroed memory for a hash table, on huge pages where the system offers them.

use memmap2::MmapMut;

/// As many words as a cache line has.
pub(super) type Line = [u64; 8];

/// The size of a huge page on x86-64 and on most ARM systems.
const HUGE_PAGE: usize = 2 << 20;

/// Random reads of a large table on small pages spend most of their time translating addresses.
pub(super) enum Lines {
    Heap(Vec<Line>),
    Mapped(MmapMut),
}

impl Lines {
    pub(super) fn zeroed(count: usize) -> Self {
        let bytes = count.saturating_mul(size_of::<Line>());
        match (bytes >= HUGE_PAGE).then(|| MmapMut::map_anon(bytes)) {
            Some(Ok(map)) => {
                // It is only advice: the map works the same if it is refused.
                #[cfg(target_os = "linux")]
                let _ = map.advise(memmap2::Advice::HugePage);
                Self::Mapped(map)
            }
            _ => Self::Heap(vec![[0; 8]; count]),
        }
    }

    pub(super) fn as_mut_slice(&mut self) -> &mut [Line] {
        match self {
            Self::Heap(lines) => lines,
            Self::Mapped(map) => bytemuck::cast_slice_mut(map),
        }
    }
}
