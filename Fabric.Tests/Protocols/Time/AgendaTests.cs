namespace Fabric.Tests.Protocols.Time;

public sealed class AgendaTests
{
    /// <summary>There are enough timers for the queue to be tidied on the way.</summary>
    [Fact]
    public void Each_owner_is_woken_once_and_in_order_at_the_soonest_time_that_it_asked_for() => Assert.All(Enumerable.Range(0, 5), seed =>
    {
        var (random, agenda, asked) = (new Random(seed), new Agenda<Owner>(), new Dictionary<Owner, long>());
        var owners = Enumerable.Range(0, 1500).Select(_ => new Owner()).ToArray();
        for (var now = 0L; now < 2000; now += 50)
        {
            foreach (var owner in random.GetItems(owners, 500))
            {
                var at = now + random.Next(1000);
                agenda.WakeBy(owner, new(at));
                asked[owner] = Math.Min(at, asked.GetValueOrDefault(owner, at));
                if (random.Next(10) == 0 && asked.Remove(owner)) owner.Wakes = Instant.Never;
            }

            Assert.InRange(agenda.Next.Milliseconds, 0, asked.Values.Min());
            var (due, woken) = (asked.Values.Where(at => at <= now).Order().ToList(), new List<long>());
            while (agenda.TakeDue(new(now)) is { } owner) woken.Add(asked.Remove(owner, out var at) ? at : -1);
            Assert.Equal(due, woken);
            Assert.True(agenda.Next.Milliseconds > now);
        }
    });

    [Fact]
    public void Cancelled_timers_do_not_pile_up()
    {
        var agenda = new Agenda<Owner>();
        for (var at = 0; at < 10_000; at++)
        {
            var owner = new Owner();
            agenda.WakeBy(owner, new(at));
            owner.Wakes = Instant.Never;
        }

        Assert.InRange(agenda.Next.Milliseconds, 8000, long.MaxValue);
    }

    [Fact]
    public void Never_stays_never()
    {
        var (agenda, now) = (new Agenda<Owner>(), new Instant(5));
        agenda.WakeBy(new(), now + TimeSpan.MaxValue);
        agenda.WakeBy(new(), Instant.Never + TimeSpan.FromSeconds(1));
        Assert.Equal(TimeSpan.MaxValue, agenda.Next - now);
    }

    private sealed class Owner : Timed;
}
