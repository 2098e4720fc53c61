namespace Fabric.Protocols.Time;

/// <summary>A moment, in milliseconds since 1970. The protocols are told the time and never read a clock.</summary>
internal readonly record struct Instant(long Milliseconds) : IComparable<Instant>
{
    /// <summary>The deadline of a timer that is not running.</summary>
    public static Instant Never => new(long.MaxValue);

    public bool IsNever => this == Never;

    public static Instant Min(Instant a, Instant b) => a < b ? a : b;

    public static Instant Max(Instant a, Instant b) => a > b ? a : b;

    public static Instant operator +(Instant at, TimeSpan span) =>
        at.IsNever || span == TimeSpan.MaxValue ? Never : new(at.Milliseconds + (long)span.TotalMilliseconds);

    public static TimeSpan operator -(Instant later, Instant earlier) =>
        later.IsNever ? TimeSpan.MaxValue : TimeSpan.FromMilliseconds(later.Milliseconds - earlier.Milliseconds);

    public static bool operator <(Instant a, Instant b) => a.Milliseconds < b.Milliseconds;

    public static bool operator >(Instant a, Instant b) => a.Milliseconds > b.Milliseconds;

    public static bool operator <=(Instant a, Instant b) => a.Milliseconds <= b.Milliseconds;

    public static bool operator >=(Instant a, Instant b) => a.Milliseconds >= b.Milliseconds;

    public int CompareTo(Instant other) => Milliseconds.CompareTo(other.Milliseconds);
}
