using Fabric.Node.Labs;
using Fabric.Node.Labs.Wiring;
using Fabric.Protocols.Packets;
using static Fabric.Tests.Node.Labs.TestLab;

namespace Fabric.Tests.Node.Labs.Steps;

public class TrafficCheckTests
{
    private const string Send = "send: { host: S, group: 239.1.1.1 }";
    private const string Flowing = "flowing: { host: A, group: 239.1.1.1, from: S }";
    private const string Silent = "silent: { host: A, group: 239.1.1.1 }";
    private const string Intact = "intact: { host: A, group: 239.1.1.1, from: S }";
    private const string Mark = "mark: {}";
    private const string Cut = "link: { end: A, state: cut }";
    private const string Mend = "link: { end: A, state: up }";

    [Theory]
    [InlineData(Send, Flowing)]
    [InlineData("send: { host: S, group: 239.1.1.1, rate: 0.2 }", Flowing)]
    [InlineData("send: { host: S, group: 'ff1e::fe', count: 300, size: 1452 }", "flowing: { host: B, group: 'ff1e::fe', count: 300 }")]
    [InlineData(Send, Cut, Silent, "flowing: { host: B, group: 239.1.1.1 }", Mend, Flowing)]
    [InlineData(Send, "link: { end: S, state: down }", Silent)]
    [InlineData(Send, Cut, "wait: 1s", Mend, Mark, "wait: 1s", Intact)]
    [InlineData(Send, "wait: 1s", "stop: { host: S, group: 239.1.1.1 }", "wait: 1s", Send, "wait: 1s", Intact)]
    [InlineData(Send, "wait: 950ms", Cut, "wait: 1s", Mend, "wait: 1s", "intact: { host: A, group: 239.1.1.1, from: S, lost: 10 }")]
    [InlineData(Send, "wait: 950ms", "wire: { end: S, message: data, min: 10, max: 10 }", "wire: { end: A, message: data, max: 0 }")]
    [InlineData(Send, "wire: { end: A, direction: in, message: data, group: 239.1.1.1, min: 50, max: 50 }")]
    [InlineData(Send, "wait: 950ms", Mark, "wire: { end: S, message: data, max: 0 }")]
    public void A_check_holds_when_the_traffic_is_as_it_says(params string[] steps) => Passes(Segment, steps);

    [Theory]
    [InlineData("it is not", Flowing)]
    [InlineData("0 received", Send, Cut, Flowing)]
    [InlineData("0 received", Send, "wait: 5050ms", Cut, Flowing)]
    [InlineData("nobody is", Send, "flowing: { host: A, group: 239.1.1.1, count: 2 }")]
    [InlineData("B to 239.1.1.1", Send, "send: { host: B, group: 239.1.1.1 }", "link: { end: B, state: cut }",
        "flowing: { host: A, group: 239.1.1.1 }")]
    [InlineData("the last came", Send, Silent)]
    [InlineData("the last came", "send: { host: S, group: 239.1.1.1, rate: 0.1 }", "wait: 1s", Silent)]
    [InlineData("nobody is", Silent)]
    [InlineData("nobody is", Send, "stop: { host: S, group: 239.1.1.1 }", Silent)]
    [InlineData("30 sent, 20 received, 10 lost", Send, "wait: 950ms", Cut, "wait: 1s", Mend, "wait: 1s", Intact)]
    [InlineData("20 sent, 10 received, 10 lost", Send, "wait: 950ms", Cut, "wait: 1s", Intact)]
    [InlineData("10 lost", Send, "wait: 950ms", Cut, "wait: 1s", "intact: { host: A, group: 239.1.1.1, from: S, lost: 9 }")]
    [InlineData("0 received", Send, Cut, "wait: 1s", "intact: { host: A, group: 239.1.1.1, from: S, lost: 100 }")]
    [InlineData("0 sent", Send, "wait: 1s", Mark, Intact)]
    [InlineData("20", Send, "wait: 950ms", "wire: { end: S, message: data, min: 21, within: 1s }")]
    [InlineData("10", Send, "wait: 950ms", "wire: { end: S, message: data, max: 9 }")]
    [InlineData("0", Send, "wire: { end: S, message: data, group: 239.1.1.2, min: 1 }")]
    [InlineData("0", Send, Cut, "wire: { end: A, direction: in, message: data, min: 1 }")]
    public void A_check_fails_when_it_is_not_and_says_what_it_found(string found, params string[] steps) =>
        FailsLast(Segment, steps, found);

    [Fact]
    public void Packets_in_flight_at_the_mark_or_at_the_check_are_neither_lost_nor_duplicated() =>
        Passes(Segment, ["send: { host: S, group: 239.1.1.1, rate: 50000 }", "wait: 10ms", Mark, "wait: 10ms", Intact]);

    [Fact]
    public void A_second_copy_of_a_packet_is_a_duplicate()
    {
        string[] steps = [Send, "wait: 1s", Inject(Packet(3)), "wait: 1s"];

        FailsLast(Segment, [.. steps, Intact], "0 lost, 1 duplicated");
        Passes(Segment, [.. steps, "intact: { host: A, group: 239.1.1.1, from: S, duplicates: 1 }"]);
    }

    [Theory]
    [InlineData(5, "the group's MAC address")]
    [InlineData(40, "the UDP checksum")]
    [InlineData(60, "the payload")]
    public void A_damaged_copy_does_not_make_up_for_a_lost_packet(int offset, string field)
    {
        var frame = Packet(10);
        string[] loseOne = [Send, "wait: 950ms", Cut, "wait: 100ms", Mend];
        Passes(Segment, [.. loseOne, Inject(frame), Intact]);

        frame[offset] ^= 1;

        Assert.True(Run(Segment, [.. loseOne, Inject(frame), Intact])?.Mismatch.Found.Contains("1 lost, 0 duplicated; 1 came with"), field);
    }

    [Fact]
    public void A_copy_with_a_wrong_header_checksum_or_a_tag_is_not_delivered()
    {
        var (tagged, broken) = (Packet(10), Packet(10));
        broken[24] ^= 1;
        tagged = [.. tagged[..12], 0x81, 0, 0, 5, .. tagged[12..]];
        string[] steps = [Send, "wait: 950ms", Cut, "wait: 100ms", Mend, Inject(tagged), Inject(broken)];

        FailsLast(Segment, [.. steps, Intact], "1 lost");
    }

    private static byte[] Packet(int number) => IpFrame.Write(
        new DataPacket(0, number).ToDatagram(new(Address.Parse("10.0.0.1"), Address.Parse("239.1.1.1")), new(10, 64, 64)),
        new End("B").Mac);

    private static string Inject(byte[] frame) => $"inject: {{ host: B, frame: '{Convert.ToHexString(frame)}' }}";
}
