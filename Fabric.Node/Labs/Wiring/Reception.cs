using System.Runtime.InteropServices;

namespace Fabric.Node.Labs.Wiring;

/// <summary>How often each packet of a stream has reached one host's wire.</summary>
internal sealed class Reception(DataStream stream)
{
    private readonly List<byte> copies = [];
    private readonly List<int> damaged = [];

    public DataStream Stream => stream;

    /// <summary>One more than the highest number that has arrived.</summary>
    public int Next => copies.Count;

    public TimeSpan? FirstHeard { get; private set; }

    /// <summary>When the last copy came, sound or not.</summary>
    public TimeSpan? LastHeard { get; private set; }

    /// <summary>The next copy counts as the first that was heard.</summary>
    public void ListenAfresh() => FirstHeard = null;

    public void Add(int number, bool isSound, TimeSpan now)
    {
        (FirstHeard, LastHeard) = (FirstHeard ?? now, now);
        if (!isSound)
        {
            damaged.Add(number);
            return;
        }

        while (copies.Count <= number) copies.Add(0);
        if (copies[number] < byte.MaxValue) copies[number]++;
    }

    /// <summary>Of the packets from <paramref name="first"/> up to, and without, <paramref name="end"/>.</summary>
    public Tally Tally(int first, int end)
    {
        var (received, all) = (0, 0L);
        foreach (var count in CollectionsMarshal.AsSpan(copies)[Math.Min(first, Next)..Math.Min(end, Next)])
            (received, all) = (received + Math.Min(count, (byte)1), all + count);
        return new(end - first, received, all - received, damaged.Count(number => number >= first && number < end));
    }
}

internal readonly record struct Tally(long Sent, long Received, long Duplicated, long Damaged)
{
    public long Lost => Sent - Received;

    public static Tally Sum(IEnumerable<Tally> tallies) => tallies.Aggregate(
        default(Tally),
        (a, b) => new(a.Sent + b.Sent, a.Received + b.Received, a.Duplicated + b.Duplicated, a.Damaged + b.Damaged));

    public override string ToString() => $"{Sent} sent, {Received} received, {Lost} lost, {Duplicated} duplicated"
        + (Damaged > 0 ? $"; {Damaged} came with a VLAN tag or a wrong address, TTL or checksum" : "");
}
