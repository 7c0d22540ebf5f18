//! The bug checks of staticcheck, under its codes. Each has a folder named for its code.

mod arguments;
mod forms;
mod locks;
mod origins;

pub mod sa1000;
pub mod sa1001;
pub mod sa1002;
pub mod sa1003;
pub mod sa1004;
pub mod sa1005;
pub mod sa1006;
pub mod sa1007;
pub mod sa1008;
pub mod sa1010;
pub mod sa1011;
pub mod sa1012;
pub mod sa1013;
pub mod sa1014;
pub mod sa1015;
pub mod sa1016;
pub mod sa1017;
pub mod sa1018;
pub mod sa1020;
pub mod sa1021;
pub mod sa1023;
pub mod sa1024;
pub mod sa1025;
pub mod sa1026;
pub mod sa1027;
pub mod sa1028;
pub mod sa1029;
pub mod sa1030;
pub mod sa1031;
pub mod sa1032;
pub mod sa2000;
pub mod sa2001;
pub mod sa2002;
pub mod sa2003;
pub mod sa3000;
pub mod sa3001;
pub mod sa5000;
pub mod sa5001;
pub mod sa5002;
pub mod sa5003;
pub mod sa5004;
pub mod sa5005;
pub mod sa5007;
pub mod sa5008;
pub mod sa5009;
pub mod sa5010;
pub mod sa5012;
pub mod sa6000;
pub mod sa6001;
pub mod sa6002;
pub mod sa6003;
pub mod sa6005;
pub mod sa6006;

use gosift_engine::Analyzer;

/// All of them, in the order of their codes.
pub fn all() -> Vec<Analyzer> {
    vec![
        sa1000::analyzer(),
        sa1001::analyzer(),
        sa1002::analyzer(),
        sa1003::analyzer(),
        sa1004::analyzer(),
        sa1005::analyzer(),
        sa1006::analyzer(),
        sa1007::analyzer(),
        sa1008::analyzer(),
        sa1010::analyzer(),
        sa1011::analyzer(),
        sa1012::analyzer(),
        sa1013::analyzer(),
        sa1014::analyzer(),
        sa1015::analyzer(),
        sa1016::analyzer(),
        sa1017::analyzer(),
        sa1018::analyzer(),
        sa1020::analyzer(),
        sa1021::analyzer(),
        sa1023::analyzer(),
        sa1024::analyzer(),
        sa1025::analyzer(),
        sa1026::analyzer(),
        sa1027::analyzer(),
        sa1028::analyzer(),
        sa1029::analyzer(),
        sa1030::analyzer(),
        sa1031::analyzer(),
        sa1032::analyzer(),
        sa2000::analyzer(),
        sa2001::analyzer(),
        sa2002::analyzer(),
        sa2003::analyzer(),
        sa3000::analyzer(),
        sa3001::analyzer(),
        sa5000::analyzer(),
        sa5001::analyzer(),
        sa5002::analyzer(),
        sa5003::analyzer(),
        sa5004::analyzer(),
        sa5005::analyzer(),
        sa5007::analyzer(),
        sa5008::analyzer(),
        sa5009::analyzer(),
        sa5010::analyzer(),
        sa5012::analyzer(),
        sa6000::analyzer(),
        sa6001::analyzer(),
        sa6002::analyzer(),
        sa6003::analyzer(),
        sa6005::analyzer(),
        sa6006::analyzer(),
    ]
}
