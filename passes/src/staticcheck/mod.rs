//! The bug checks of staticcheck, under its codes. Each has a folder named for its code.

mod arguments;
mod expressions;
mod forms;
mod locals;
mod locks;
mod never_nil;
mod origins;
mod purity;
mod stubs;
mod unread;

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
    let checks = [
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
        sa1019::analyzer(),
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
        sa4000::analyzer(),
        sa4001::analyzer(),
        sa4003::analyzer(),
        sa4004::analyzer(),
        sa4005::analyzer(),
        sa4006::analyzer(),
        sa4008::analyzer(),
        sa4009::analyzer(),
        sa4010::analyzer(),
        sa4011::analyzer(),
        sa4012::analyzer(),
        sa4013::analyzer(),
        sa4014::analyzer(),
        sa4015::analyzer(),
        sa4016::analyzer(),
        sa4017::analyzer(),
        sa4018::analyzer(),
        sa4019::analyzer(),
        sa4020::analyzer(),
        sa4021::analyzer(),
        sa4022::analyzer(),
        sa4023::analyzer(),
        sa4024::analyzer(),
        sa4025::analyzer(),
        sa4026::analyzer(),
        sa4027::analyzer(),
        sa4028::analyzer(),
        sa4029::analyzer(),
        sa4030::analyzer(),
        sa4031::analyzer(),
        sa4032::analyzer(),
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
        sa9001::analyzer(),
        sa9002::analyzer(),
        sa9003::analyzer(),
        sa9004::analyzer(),
        sa9005::analyzer(),
        sa9006::analyzer(),
        sa9007::analyzer(),
        sa9008::analyzer(),
        sa9009::analyzer(),
        sa9010::analyzer(),
    ];
    let linked = |check: Analyzer| {
        let url = format!("https://staticcheck.dev/docs/checks/#{}", check.name());
        check.with_url(url)
    };
    checks.map(linked).into()
}
