using Fabric.Dataplane.Linux;
using Fabric.Dataplane.Linux.Ebpf;
using Fabric.Dataplane.Linux.Netlink;
using Fabric.Node.Backplane;
using Fabric.Node.Chassis;
using Fabric.Protocols.Chassis;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Chassis;

[Collection(ChassisRig.Collection)]
public sealed class UpgradeTests
{
    [NeedsFact(Needs.Namespaces)]
    public void Every_card_and_eBPF_program_is_replaced_and_a_damaged_journal_rebuilt_with_no_packet_lost()
    {
        using var old = new TemporaryFolder();
        using var traffic = new TrafficRig();
        var rig = traffic.Chassis;
        var run = RunFrom(old, rig);
        traffic.Join();
        var (cards, programs) = (rig.AwaitReady(), Programs(traffic));
        Assert.All(cards, card => Assert.Contains(old.Path, File.ReadAllText($"/proc/{card.ProcessId}/cmdline")));

        // The standby goes first, and finds this where its journal was.
        var standby = cards.Single(card => card.State is CardState.Standby).Card;
        var journal = rig.Directory.PathOf($"{standby}.db");
        File.Move(rig.Write("garbage", new('x', 4096)), journal, overwrite: true);
        foreach (var file in Directory.GetFiles(rig.State, $"{standby}.db-*")) File.Delete(file);
        Assert.Contains($"{standby} is active.", rig.Succeed("upgrade"));

        Assert.All(rig.AwaitReady(), card => Assert.DoesNotContain(old.Path, File.ReadAllText($"/proc/{card.ProcessId}/cmdline")));
        Assert.Empty(Programs(traffic).Intersect(programs));
        Assert.Contains($"it is kept as {journal}.damaged-1", run.Errors);
        Assert.Matches($@"MPU +Active +{rig[standby].ProcessId} +{Release.Own.Version}\n", rig.Cli("display device"));
        traffic.Join();
        traffic.AssertNothingLost();

        rig.KillEverything(run);
        Assert.Contains("232.1.1.1", string.Concat(StoredJournal.Read(journal)));
    }

    [Fact]
    public void Nothing_is_restarted_or_started_that_could_not_work_and_the_reason_is_given()
    {
        using var rig = ChassisRig.InMemory(isRedundant: true);
        rig.Directory.SetLayout(rig.Directory.Layout with { Forwarder = ForwarderKind.Kernel });
        using var card = new Seat(rig.Directory, "line-card-2");
        rig.Refuse(1, "Nothing was restarted, since mpu-0 is down and mpu-1 is down", "upgrade");

        card.Update(report => report with { Table = LinuxPlatform.TableLayout - 1 });
        rig.Refuse(1, "The forwarding table of line-card-2 has another layout", "upgrade");

        card.Update(report => report with { Release = new("0.0.1", "other") });
        rig.Refuse(1, "line-card-2 runs release 0.0.1, whose cards exchange other messages", "upgrade");
        rig.Refuse(1, "line-card-2 runs release 0.0.1, whose cards exchange other messages", "node", "--role", "mpu");
    }

    [Fact]
    public void Releases_work_together_unless_their_messages_differ()
    {
        var later = Release.From(["mpu-1", (Release.Own with { Version = "9.0.0" }).ToRole()]);
        Assert.Equal("9.0.0", later.Version);
        Assert.Null(Release.Own.WhyNotWith(CardId.Mpu(1), later));

        var changed = later with { Backplane = Release.DigestOf(CardSerializer.MessageTypes.Except([typeof(Sweep)])) };
        Assert.Contains("mpu-1 runs release 9.0.0", Release.Own.WhyNotWith(CardId.Mpu(1), changed));
        Assert.NotNull(Release.Own.WhyNotWith(CardId.Mpu(1), Release.From(["mpu-1"])));
    }

    [Fact]
    public void An_item_of_a_later_release_is_skipped_between_cards_and_refused_in_a_journal()
    {
        var known = ItemCodec.Encode([new(new StewardFact(7))]);
        byte[] bytes = [ItemCodec.Format, 2, 255, 0, 3, 9, 9, 9, .. known[2..]];

        Assert.Equal([new(new StewardFact(7))], ((Parcel)new Parcel.Packed(bytes, null).FromSurrogate(null)).Changes);
        Assert.Throws<InvalidDataException>(() => ItemCodec.Decode(bytes));
    }

    /// <summary>Runs the chassis from a second installation of this build.</summary>
    private static FabricProcess RunFrom(TemporaryFolder installation, ChassisRig rig)
    {
        foreach (var entry in Directory.GetFileSystemEntries(AppContext.BaseDirectory))
        {
            var twin = installation.PathOf(Path.GetFileName(entry));
            if (Path.GetFileName(entry).StartsWith("fabric.", StringComparison.Ordinal)) File.Copy(entry, twin);
            else File.CreateSymbolicLink(twin, entry);
        }

        var usual = rig.Wrapper;
        rig.Wrapper = [.. usual, "sh", "-c", "host=$1; shift 2; exec \"$host\" \"$0\" \"$@\"", installation.PathOf("fabric.dll")];
        var run = rig.Run(["--redundant", .. TrafficRig.Options]);
        rig.Wrapper = usual;
        return run;
    }

    private static List<uint> Programs(TrafficRig traffic) => traffic.Router.Run(() =>
    {
        using var netlink = new NetlinkSocket();
        return "12".Select(n =>
        {
            using var program = CardProgram.On(netlink.FindLink($"p{n}").Index);
            return program.Id;
        }).ToList();
    });
}
