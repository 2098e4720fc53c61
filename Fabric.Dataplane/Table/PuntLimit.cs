namespace Fabric.Dataplane.Table;

/// <summary>Each port has an allowance of its own for each of these, so no port and no class can starve another.</summary>
internal enum PuntClass
{
    Hello,
    Pim,
    Membership,
    Miss,
    Entry,
}

/// <summary>A token bucket: how many frames of one class a port may punt each second, and how many at once.</summary>
internal readonly record struct PuntLimit(int PerSecond, int Burst)
{
    public const int Classes = (int)PuntClass.Entry + 1;

    public TimeSpan Interval => TimeSpan.FromTicks(TimeSpan.TicksPerSecond / PerSecond);

    public TimeSpan Window => Interval * Burst;

    public static PuntLimit Of(PuntClass kind) => kind switch
    {
        PuntClass.Hello => new(1_000, 500),
        PuntClass.Pim or PuntClass.Membership => new(50_000, 8_192),
        PuntClass.Miss => new(1_000, 500),
        _ => new(10_000, 1_000),
    };
}
