//! The archive in which a unit hands fixed files to the go command: a ZIP file, not compressed.

use gosift_engine::FixedFile;

use crate::error::Error;

pub(super) fn zip(files: &[FixedFile]) -> Result<Vec<u8>, Error> {
    let (mut body, mut directory) = (Vec::new(), Vec::new());
    for file in files {
        let name = file.path.as_os_str().as_encoded_bytes();
        let (size, offset) = (
            u32::try_from(file.after.len())?.to_le_bytes(),
            u32::try_from(body.len())?.to_le_bytes(),
        );
        // Version 2.0, no flags, stored, 1 January 1980; then the sum, the sizes, and no extra field.
        let (head, sum) =
            ([20, 0, 0, 0, 0, 0, 0, 0, 0x21, 0], crc32fast::hash(&file.after).to_le_bytes());
        let fields =
            [&head[..], &sum, &size, &size, &u16::try_from(name.len())?.to_le_bytes(), &[0; 2]]
                .concat();
        body.extend([&b"PK\x03\x04"[..], &fields, name, &file.after].concat());
        directory.extend([&b"PK\x01\x02\x14\0"[..], &fields, &[0; 10], &offset, name].concat());
    }
    let count = u16::try_from(files.len())?.to_le_bytes();
    let [size, offset] =
        [u32::try_from(directory.len())?, u32::try_from(body.len())?].map(u32::to_le_bytes);
    Ok([&body[..], &directory, b"PK\x05\x06\0\0\0\0", &count, &count, &size, &offset, &[0; 2]]
        .concat())
}
