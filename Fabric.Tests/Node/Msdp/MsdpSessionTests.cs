using Fabric.Protocols.Msdp;
using Fabric.Protocols.Msdp.Wire;
using Fabric.Protocols.Sessions;
using Fabric.Tests.Dataplane;
using static Fabric.Tests.Node.Msdp.Announcements;
using static Fabric.Tests.Protocols.Packets.RawPackets;

namespace Fabric.Tests.Node.Msdp;

public sealed class MsdpSessionTests : IDisposable
{
    private static readonly Address Rp = Address.Parse("10.0.0.9");
    private static readonly byte[] KeepAlive = Bytes("04 0003");

    private readonly ScriptedPeer peer = new();

    public void Dispose() => peer.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(7)]
    [InlineData(1460)]
    [InlineData(100_000)]
    public void Messages_read_the_same_however_they_are_split_or_joined(int segment)
    {
        var channels = Channels(2400);
        byte[] stream = [.. KeepAlive, .. Of(Rp, channels[..1]), .. Bytes("63 0005 ffff"), .. Of(Rp, channels[1..]), .. KeepAlive];
        foreach (var piece in stream.Chunk(segment)) peer.Say(piece);
        Assert.Equal(channels, peer.Heard);
        Assert.Equal([1, 21, 0, 0, 2, 0, 0, 0], peer.Counts.In.ByType);
        Assert.Equal(0, peer.Session.Resets);
    }

    [Theory]
    [InlineData("04 0000", "type 4: the length 0 is impossible")]
    [InlineData("01 0002", "type 1: the length 2 is impossible")]
    [InlineData("04 0004 00", "type 4: a KeepAlive has a value")]
    [InlineData("01 0006 01 0a00", "type 1: ")]
    [InlineData("01 0014 02 0a000009 00000020 e1000001 0a090001", "type 1: ")]
    [InlineData("02 0005 00 e1", "type 2: ")]
    public void A_format_error_ends_the_session_with_its_reason_and_what_came_before_it_stands(string hex, string reason)
    {
        peer.Say([.. Of(Rp, Channels(1)), .. Bytes(hex), .. Of(Rp, Channels(2))]);
        Assert.Equal((MsdpState.Connect, 1), (peer.Session.State, peer.Session.Resets));
        Assert.StartsWith($"down: Malformed message of {reason}", peer.Context.Notices[^1]);
        Assert.Equal(Channels(1), peer.Heard);

        peer.Wait(30);
        peer.Say(Of(Rp, Channels(2)));
        Assert.Equal(Channels(2), peer.Heard);
    }

    [Theory]
    [InlineData("63 0004 00")]
    [InlineData("05 0005 0100")]
    [InlineData("01 0014 01 0a000009 00000020 0a000001 0a090001")] // The group is none.
    [InlineData("01 0014 01 0a000009 00000020 e0000005 0a090001")] // It never leaves its link.
    [InlineData("01 0014 01 0a000009 00000020 e1000001 00000000")] // No source.
    [InlineData("01 0014 01 0a000009 00000020 e1000001 e1000002")]
    [InlineData("01 0014 01 00000000 00000020 e1000001 0a090001")] // No RP.
    public void Any_other_fault_is_counted_and_the_session_goes_on(string hex)
    {
        peer.Say([.. Bytes(hex), .. Of(Rp, Channels(1))]);
        Assert.Equal((0, 1), (peer.Session.Resets, peer.Counts.In.Discarded));
        Assert.Equal(Channels(1), peer.Heard);
    }

    [Fact]
    public void A_message_longer_than_may_be_sent_is_accepted()
    {
        peer.Say([.. Of(Rp, Channels(1)).With(1, Frames.Word(20_000)), .. new byte[20_000 - 20], .. Of(Rp, Channels(1, first: 1))]);
        Assert.Equal(Channels(2), peer.Heard);
    }

    [Fact]
    public void The_beginning_of_a_message_does_not_hold_the_session()
    {
        peer.Wait(74);
        peer.Say(Bytes("01 0014 01"));
        Assert.Equal(0, peer.Session.Resets);
        peer.Wait(1);
        Assert.Equal("Hold timer expired with truncated message", peer.Session.LastReason);
    }

    [Fact]
    public void A_flood_of_sources_stops_at_the_limit_which_is_logged_once_and_the_first_stay()
    {
        peer.Obey(peer.Order with { Limit = 1000 });
        peer.Say(Of(Rp, Channels(5000)));
        Assert.Equal(Channels(1000), peer.Heard);
        Assert.Single(peer.Context.Notices, notice => notice.Contains("1000 sources"));
        Assert.Equal(0, peer.Session.Resets);

        peer.Obey(peer.Order with { Limit = 10 });
        Assert.Equal(Channels(10), peer.Heard);
    }

    [Fact]
    public void A_flood_of_one_SA_costs_one_fact_and_a_thousand_packets_a_second()
    {
        var channel = Channels(1)[0];
        var message = new SourceActive(Rp, [channel], new(Frames.Data(channel)[14..])).Write();
        peer.Context.Output.Clear();
        peer.Say([.. Enumerable.Repeat(message, 3000).SelectMany(bytes => bytes)]);
        Assert.Equal((1, 1000, 2000), (peer.Context.Output.Count, peer.Context.Relayed.Count, peer.Counts.In.Discarded));
    }

    [Fact]
    public void A_peer_that_stops_reading_and_keeps_asking_costs_a_window_and_later_hears_everything()
    {
        var channels = Channels(20_000);
        byte[] requests = [.. Enumerable.Repeat(new SaRequest(channels[0].Group), 1000).SelectMany(request => request.Write())];
        peer.IsReading = false;
        Announce(channels);
        for (var minute = 0; minute < 10; minute++)
        {
            peer.Say(requests);
            peer.Wait(60);
            Assert.InRange(peer.Counts.Out.QueuedBytes, Connection.Window, Connection.Window + MsdpMessage.MaxLength);
        }

        peer.IsReading = true;
        peer.Wait(0);
        Assert.Equal(channels, In(peer.Take()).Distinct());
        Assert.Equal((0, 10_000), (peer.Session.Resets, peer.Counts.Out.Discarded));
    }

    [Fact]
    public void Each_SA_goes_at_once_and_then_once_a_minute_spread_over_it()
    {
        var channels = Channels(2400);
        Announce(channels);
        Assert.Equal(channels, In(peer.Take()));
        for (var minute = 0; minute < 3; minute++)
        {
            var parts = Enumerable.Range(0, 6).Select(_ =>
            {
                peer.Say(KeepAlive);
                peer.Wait(10);
                return peer.Take();
            }).ToList();
            Assert.All(parts, part => Assert.Equal(400, In(part).Count()));
            Assert.Equal(channels, In(parts.SelectMany(part => part)));
            Assert.DoesNotContain(MsdpMessage.KeepAlive, parts.SelectMany(part => part));
        }
    }

    [Fact]
    public void A_request_is_answered_with_its_own_group_alone()
    {
        var channels = Channels(2500);
        Announce(channels);
        peer.Take();
        peer.Say(new SaRequest(channels[1200].Group).Write());
        Assert.Equal([new SourceActive(Rp, [.. channels[1200..1300]], Type: MsdpType.SaResponse)], peer.Take());
    }

    private void Announce(Channel[] channels) =>
        peer.Obey(channels.Select(channel => new SaOrder(ScriptedPeer.Peer, channel, Rp, From: null, AnswersRequests: true)));
}
