using Fabric.Protocols.Pim.Wire;
using Fabric.Tests.Node.Labs;
using static Fabric.Tests.Node.Pim.Probed;

namespace Fabric.Tests.Node.Pim;

public sealed class Version5Tests
{
    [Fact]
    public void A_DR_whose_probe_is_not_answered_registers_again_after_the_probe_interval() =>
        TestLab.Passes(Network("sm", "static-rp 10.0.1.2", "probe-interval 25"),
        [
            .. Hellos, $"send: {{ host: S, group: {Group} }}", "wait: 2s",
            From("Up", rp => new RegisterStop(ChannelOf(Local)).From(rp, Address.Parse("10.0.1.1"))), "wait: 1s", "mark:",
            "wire: { end: R:GE1/0/1, message: pim-register, min: 1, within: 70s }", "wait: 24s", Sent(1, "pim-register", 1),
            "wait: 2s", "wire: { end: R:GE1/0/1, message: pim-register, min: 5, within: 0s }",
            "display: { device: R, command: display pim control-message counters, shows: [Probe 0 1 0, Register-Stop 1 0 0] }",
        ]);

    [Fact]
    public void A_Graft_is_shown_until_it_is_acknowledged() => TestLab.Passes(Network("dm"),
    [
        From("Up", new Hello(TimeSpan.MaxValue) { DrPriority = 0 }.From), "wait: 6s", From("Up", _ => Data(Remote)), "wait: 1s",
        $"join: {{ host: A, group: {Group} }}",
        $"display: {{ device: R, command: display pim grafts, shows: [{Remote} {Group} GE1/0/1 10.0.1.2 00:00:0...] }}",
        From("Up", up => new GraftAck(up, [new(Prefix.Host(Address.Parse(Group)), [new(Address.Parse(Remote))], [])])
            .From(up, Address.Parse("10.0.1.1"))),
        $"display: {{ device: R, command: display pim grafts, lacks: [{Remote} ...] }}",
    ]);
}
