namespace Fabric.Protocols.Pim.Rendezvous.Bsr;

/// <summary>RFC 5059, section 5. Where only one of the period and the timeout is given, the other follows from it.</summary>
internal readonly record struct BsrTimers(TimeSpan? GivenPeriod, TimeSpan? GivenTimeout)
{
    private static readonly TimeSpan Margin = TimeSpan.FromSeconds(10);

    public static TimeSpan MinInterval { get; } = TimeSpan.FromSeconds(10);

    public static TimeSpan MaxAdvertisementBackoff { get; } = TimeSpan.FromSeconds(3);

    public TimeSpan Period => GivenPeriod ?? (GivenTimeout - Margin) / 2 ?? TimeSpan.FromSeconds(60);

    public TimeSpan Timeout => GivenTimeout ?? Period * 2 + Margin;

    public TimeSpan ZoneTimeout => Timeout * 10;

    /// <summary>The least that a BSR gives as an RP's holdtime, so that one lost message does not end it (3.3).</summary>
    public TimeSpan MinHoldtime => TimeSpan.FromSeconds(Math.Ceiling(Period.TotalSeconds * 2.5));

    private static TimeSpan MinOverride => TimeSpan.FromSeconds(5);

    /// <summary>The longest that a restart leaves the RP set unknown: an election, a round of advertisements, a message.</summary>
    public static TimeSpan RelearnTime(TimeSpan period) => MinOverride + period + MinInterval;

    /// <summary>BS_Rand_Override: the nearer a candidate's weight is to the last BSR's, the sooner it speaks.</summary>
    public static TimeSpan Override(BsrIdentity own, BsrIdentity? stored)
    {
        var (family, mine) = (own.Address.Family, NumberOf(own.Address));
        var (bestPriority, best) = (Math.Max(own.Priority, stored?.Priority ?? 0), UInt128.Max(mine, NumberOf((stored ?? own).Address)));
        var addressDelay = bestPriority == own.Priority
            ? Math.Log2(1 + (double)(best - mine)) / family.Pick(16, 64)
            : 2 - (double)mine / Math.Pow(2, family.AddressBits - 1);
        return MinOverride + TimeSpan.FromSeconds(2 * Math.Log2(1 + bestPriority - own.Priority) + addressDelay);
    }

    private static UInt128 NumberOf(Address address) =>
        address.Family is Family.IPv4 ? (uint)address.Low : new UInt128(address.High, address.Low);
}
