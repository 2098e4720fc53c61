using Fabric.Node.Backplane;
using Fabric.Node.LineCards;
using Fabric.Protocols.Membership;

namespace Fabric.Tests.Node.LineCards;

public class OutboxTests
{
    [Fact]
    public void What_waits_is_merged_by_key()
    {
        var outbox = Started();
        for (var i = 0; i < 100; i++) outbox.Add(new(Member(i % 2, i)));
        Assert.Equal([new(Member(0, 98)), new(Member(1, 99))], outbox.Next(evenIfEmpty: false).Facts.Changes);
        Assert.Null(outbox.Next(evenIfEmpty: false));
    }

    [Fact]
    public void It_stops_sending_while_too_much_is_unsafe()
    {
        var (outbox, last) = (Started(), default(Report));
        for (var i = 0; i < 200_000; i++) outbox.Add(new(Member(i, 0)));
        while (outbox.Next(evenIfEmpty: false) is { } report) last = report;
        Assert.False(last.IsCaughtUp);
        outbox.Confirm(new(last.Sequence, last.Sequence));
        Assert.NotNull(outbox.Next(evenIfEmpty: false));
    }

    [Fact]
    public void An_MPU_with_any_stored_part_of_the_reports_is_made_whole_by_the_replay() => Assert.All(Enumerable.Range(0, 50), seed =>
    {
        var (random, outbox, truth, sent, safe) = (new Random(seed), Started(), new ItemTable<Fact>(), new List<Report>(), 0);
        for (var step = 0; step < 200; step++)
        {
            var change = new Change(Member(random.Next(8), step), Removed: random.Next(3) == 0);
            truth.Apply(change);
            outbox.Add(change);
            if (random.Next(3) == 0) sent.Add(outbox.Next(evenIfEmpty: true));
            if (random.Next(9) == 0) outbox.Confirm(new(safe = random.Next(safe, sent.Count + 1), safe));
        }

        var (cursor, mpu) = (random.Next(safe, sent.Count + 1), new ItemTable<Fact>());
        var reports = sent.Take(cursor).Concat(outbox.Replay(cursor)).ToList().Append(outbox.Next(evenIfEmpty: true));
        mpu.Update(reports.SelectMany(report => report.Facts.Changes));
        Assert.Empty(mpu.ChangesTo(truth));
    });

    private static GroupFact Member(int group, int since) =>
        new(InterfaceName.Parse("g1/0/1"), Address.Parse("225.0.0.0").Plus((uint)group), new(since));

    private static Outbox Started()
    {
        var outbox = new Outbox();
        outbox.Restart([]);
        return outbox;
    }
}
