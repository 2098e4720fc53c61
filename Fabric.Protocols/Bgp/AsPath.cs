namespace Fabric.Protocols.Bgp;

/// <summary>The autonomous systems that a route has passed through, the nearest first (RFC 4271, 5.1.2).</summary>
internal readonly record struct AsPath(ValueList<AsSegment> Segments)
{
    /// <summary>The AS that the route came from; null if it began in this one.</summary>
    public uint? Nearest => Segments is [{ IsSet: false, Numbers: [var first, ..] }, ..] ? first : null;

    /// <summary>The AS that the route began in; null if that is this one, or is not known.</summary>
    public uint? Farthest => Segments is [.., { IsSet: false, Numbers: [.., var last] }] ? last : null;

    /// <summary>A set counts as one (RFC 4271, 9.1.2.2).</summary>
    public int Length => Segments.Sum(segment => segment.IsSet ? 1 : segment.Numbers.Count);

    public static AsPath Of(params ReadOnlySpan<uint> numbers) => default(AsPath).After([.. numbers]);

    public int CountOf(uint number)
    {
        var count = 0;
        foreach (var segment in Segments) count += segment.Numbers.Span.Count(number);
        return count;
    }

    public AsPath Replacing(uint old, uint number) =>
        new([.. Segments.Select(segment => segment with { Numbers = [.. segment.Numbers.Select(each => each == old ? number : each)] })]);

    /// <summary>This path with some numbers before it.</summary>
    public AsPath After(ValueList<uint> numbers) => numbers is [] ? this
        : Segments is [{ IsSet: false } first, ..] && first.Numbers.Count + numbers.Count <= AsSegment.MaxNumbers
            ? new([new(IsSet: false, [.. numbers, .. first.Numbers]), .. Segments.Span[1..]])
            : new([new(IsSet: false, numbers), .. Segments]);

    public override string ToString() =>
        string.Join(' ', Segments.Select(each => each.IsSet ? $"{{{string.Join(' ', each.Numbers)}}}" : string.Join(' ', each.Numbers)));
}

/// <summary>An AS_SEQUENCE, or the AS_SET of an aggregate.</summary>
internal readonly record struct AsSegment(bool IsSet, ValueList<uint> Numbers)
{
    public const int MaxNumbers = 255;
}
