using System.Diagnostics;
using System.Globalization;

namespace Fabric.Node.Telemetry;

/// <summary>A span that later work follows from.</summary>
/// <param name="Span">Its context.</param>
/// <param name="Channel">What it is about. One without a group, such as a neighbor's loss, may explain a change to any entry.</param>
/// <param name="What">The reason that its effects give.</param>
internal sealed record Origin(ActivityContext Span, Channel Channel, string What)
{
    public bool IsGeneral => Channel.Group.IsAny;
}

/// <summary>
/// Why a batch of changes came about. Work is batched whether or not it is traced, so a batch has an origin for each traced transition
/// in it, and each effect finds its own by its channel. A refresh has none, and so makes no span anywhere.
/// </summary>
/// <param name="Origins">At most <see cref="MaxOrigins"/>.</param>
/// <param name="Joined">When the oldest new member or Join in the batch was heard, while join latency is measured.</param>
internal readonly record struct Cause(ValueList<Origin> Origins, DateTimeOffset? Joined = null)
{
    public const int MaxOrigins = 64;

    public bool IsTraced => Origins.Count > 0;

    /// <summary>The same spans, for work whose channels are not theirs.</summary>
    public Cause General => new([.. Origins.Select(origin => origin with { Channel = default })]);

    public static Cause Of(Origin? origin) => origin is null ? default : new([origin]);

    /// <summary>The reverse of <see cref="Encode"/>. What it cannot read is left out.</summary>
    public static Cause Decode(string? text)
    {
        if (text is null) return default;
        var (origins, joined) = (new List<Origin>(), default(DateTimeOffset?));
        foreach (var fields in text.Split('\n').Take(MaxOrigins + 1).Select(line => line.Split(' ', 4)))
        {
            if (fields is [var time] && long.TryParse(time, out var ticks) && ticks >= 0 && ticks <= DateTimeOffset.MaxValue.Ticks)
                joined = new(ticks, TimeSpan.Zero);
            if (fields is [var parent, var from, var to, var what] && ActivityContext.TryParse(parent, null, isRemote: true, out var span)
                && Address.TryParse(from, out var source) && Address.TryParse(to, out var group))
                origins.Add(new(span, new(source, group), what));
        }

        return new([.. origins], joined);
    }

    /// <summary>A line for each origin, which begins with its W3C <c>traceparent</c>, and one for the time.</summary>
    public string? Encode() => this == default ? null : string.Join('\n', Origins
        .Select(each => $"00-{each.Span.TraceId}-{each.Span.SpanId}-01 {each.Channel.Source} {each.Channel.Group} {each.What}")
        .Append(Joined?.UtcTicks.ToString(CultureInfo.InvariantCulture)));

    public Cause And(Cause other)
    {
        var joined = Joined is null || other.Joined < Joined ? other.Joined : Joined;
        if (!IsTraced) return new(other.Origins, joined);
        if (!other.IsTraced || Origins.Count >= MaxOrigins || Has(other.Origins.Span[^1])) return new(Origins, joined);
        return new([.. Origins.Concat(other.Origins).Take(MaxOrigins)], joined);
    }

    /// <summary>The channel's own origin; or else its group's; or else a general one.</summary>
    public Origin? For(Channel channel)
    {
        Origin? ofGroup = null, general = null;
        foreach (var origin in Origins)
        {
            if (origin.IsGeneral) general ??= origin;
            else if (origin.Channel == channel) return origin;
            else if (origin.Channel.Group == channel.Group && (origin.Channel.Source.IsAny || channel.Source.IsAny)) ofGroup ??= origin;
        }

        return ofGroup ?? general;
    }

    private bool Has(Origin origin)
    {
        foreach (var each in Origins)
        {
            if (ReferenceEquals(each, origin)) return true;
        }

        return false;
    }
}
