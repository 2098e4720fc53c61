using Fabric.Dataplane.Table;
using static Fabric.Tests.Dataplane.Frames;
using static Fabric.Tests.Dataplane.OnAttribute;
using static Fabric.Tests.Dataplane.Recorder;
using static Fabric.Tests.Dataplane.Rig;

namespace Fabric.Tests.Dataplane;

public sealed class TableTests
{
    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Any_order_of_changes_and_restarts_leaves_the_last_list_of_each_key(ForwarderKind kind)
    {
        using var rig = Build(kind);
        var random = new Random(2);
        Dictionary<EntryKey, Replica[]> model = [];
        for (var round = 0; round < 5; round++)
        {
            // Long runs of one kind fill whole batches; the mixed rounds set and remove a key within one.
            var removals = round switch { 0 => 0, 3 => 1, _ => 0.3 };
            var changes = Enumerable.Range(0, 8000)
                .Select(_ => new EntryChange(AnyKey(), random.NextDouble() < removals ? null : AnyList())).ToArray();
            Assert.Equal(0, rig.Table.Apply(changes));
            foreach (var (key, replicas) in changes) model[key] = replicas;
            if (round % 2 == 1) rig.Restart();

            Assert.Equal(model.Values.Count(list => list is not null), rig.Table.Keys.Count);
            Assert.True(model.Keys.Where(key => model[key] is not null).ToHashSet().SetEquals(rig.Table.Keys));
            Assert.DoesNotContain(model, entry => entry.Value is not null && !entry.Value.SequenceEqual(rig.Table.Find(entry.Key)));
            Assert.DoesNotContain(model, entry => entry.Value is null && rig.Table.Find(entry.Key) is not null);
        }

        EntryKey AnyKey()
        {
            var channel = Sample(random.Next(2) == 0 ? "IPv4" : "IPv6");
            return new(Names[random.Next(3)], channel with { Group = channel.Group.Plus((uint)random.Next(700)) });
        }

        Replica[] AnyList() => [.. Enumerable.Range(0, random.Next(200)).Select(_ => AnyItem())];

        Replica AnyItem() => new(ReplicaAction.Route, Names[random.Next(3)], (ushort)random.Next(4095));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void Counters_outlast_a_new_list_but_not_a_removal(ForwarderKind kind)
    {
        using var rig = Build(kind);
        var key = new EntryKey(A, Sample("IPv4"));
        rig.Set(key.Channel, Replica.Routed(B));
        rig.Inject(A, Data(key.Channel));

        rig.Set(key.Channel, Replica.Routed(C));
        Eventually(() => rig.Table.CountersOf(key) == new EntryCounters(1, 100, 1));
        rig.Table.Apply([new(key, null), new(key, [Replica.Routed(C)])]);

        Assert.Equal(default, rig.Table.CountersOf(key));
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_list_past_the_limit_is_refused_and_the_old_one_stays(ForwarderKind kind)
    {
        using var rig = Build(kind);
        var key = new EntryKey(A, Sample("IPv6"));

        var refused = rig.Table.Apply([new(key, ListOf(8192)), new(key, ListOf(8193))]);

        Assert.Equal((1, 8192), (refused, rig.Table.Find(key).Length));

        static Replica[] ListOf(int length) => [.. Enumerable.Repeat(Replica.Routed(B), length)];
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public void A_full_table_refuses_new_keys_and_still_changes_and_forwards(ForwarderKind kind)
    {
        using var rig = Build(kind);
        var first = Sample("IPv6");
        Replica[] list = [Replica.Routed(B)];
        var changes = Enumerable.Range(0, 1_048_576 + 3).Select(i => new EntryChange(KeyAt(i), list));

        Assert.Equal(3, changes.Chunk(5000).Sum(batch => rig.Table.Apply(batch)));
        Assert.Equal(0, rig.Table.Apply([new(KeyAt(0), null), new(KeyAt(2_000_000), list), new(KeyAt(2_000_000), [Replica.Routed(C)])]));

        var last = KeyAt(2_000_000).Channel;
        rig.Inject(A, Data(last));
        rig.Expect(C, Data(last, 63, from: rig.MacOf(C)));

        EntryKey KeyAt(int i) => new(A, first with { Group = first.Group.Plus((uint)i) });
    }

    [Theory, On(ForwarderKind.Memory), On(ForwarderKind.Ebpf)]
    public async Task A_port_that_stays_loses_and_repeats_nothing_while_its_list_and_its_process_change(ForwarderKind kind)
    {
        using var rig = Build(kind);
        using var done = new CancellationTokenSource();
        var (channel, nowhere) = (Sample("IPv4"), new Replica(ReplicaAction.Bridge, A));
        List<int> received = [];
        var sent = 0;
        rig.Set(channel, Replica.Routed(B));
        var traffic = Task.Factory.StartNew(
            () =>
            {
                for (; !done.IsCancellationRequested; sent++)
                {
                    rig.Inject(A, Data(channel, number: sent));
                    Receive();
                }
            },
            TaskCreationOptions.LongRunning);

        // Enough words to have the heap reuse its blocks several times over.
        Eventually(() => Volatile.Read(ref sent) > 0);
        for (var i = 1; i <= 12_000; i++)
        {
            rig.Set(channel, [.. Enumerable.Repeat(nowhere, i % 61), Replica.Routed(B), .. Enumerable.Repeat(nowhere, i % 67)]);
            if (i % 5000 == 0) rig.Restart();
        }

        await done.CancelAsync();
        await traffic;
        Eventually(() => Receive() >= sent);
        Assert.Equal(Enumerable.Range(0, sent), received.Order());

        int Receive()
        {
            received.AddRange(rig.Collect(B).Select(NumberOf));
            return received.Count;
        }
    }
}
