//! The bug checks of staticcheck, under its codes. Each has a folder named for its code.

mod sa1000;
mod sa1001;
mod sa1002;
mod sa1003;
mod sa1004;
mod sa1005;
mod sa1006;
mod sa1007;
mod sa1008;
mod sa1010;
mod sa1011;
mod sa1012;
mod sa1013;
mod sa1014;
mod sa1015;
mod sa1016;
mod sa1017;
mod sa1018;
mod sa1019;
mod sa1020;
mod sa1021;
mod sa1023;
mod sa1024;
mod sa1025;
mod sa1026;
mod sa1027;
mod sa1028;
mod sa1029;
mod sa1030;
mod sa1031;
mod sa1032;
mod sa2000;
mod sa2001;
mod sa2002;
mod sa2003;
mod sa3000;
mod sa3001;
mod sa4000;
mod sa4001;
mod sa4003;
mod sa4004;
mod sa4005;
mod sa4006;
mod sa4008;
mod sa4009;
mod sa4010;
mod sa4011;
mod sa4012;
mod sa4013;
mod sa4014;
mod sa4015;
mod sa4016;
mod sa4017;
mod sa4018;
mod sa4019;
mod sa4020;
mod sa4021;
mod sa4022;
mod sa4023;
mod sa4024;
mod sa4025;
mod sa4026;
mod sa4027;
mod sa4028;
mod sa4029;
mod sa4030;
mod sa4031;
mod sa4032;
mod sa5000;
mod sa5001;
mod sa5002;
mod sa5003;
mod sa5004;
mod sa5005;
mod sa5007;
mod sa5008;
mod sa5009;
mod sa5010;
mod sa5012;
mod sa6000;
mod sa6001;
mod sa6002;
mod sa6003;
mod sa6005;
mod sa6006;
mod sa9001;
mod sa9002;
mod sa9003;
mod sa9004;
mod sa9005;
mod sa9006;
mod sa9007;
mod sa9008;
mod sa9009;
mod sa9010;

use gosift_engine::Analyzer;

/// All of them, in the order of their codes.
pub fn all() -> Vec<Analyzer> {
    let linked = |check: Analyzer| {
        let url = format!("https://staticcheck.dev/docs/checks/#{}", check.name());
        check.with_url(url)
    };
    checks_of!("staticcheck").into_iter().map(linked).collect()
}
