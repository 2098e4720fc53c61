namespace Fabric.Tests.Protocols.Membership;

/// <summary>
/// A querier's state for one group, written row by row from RFC 9776, sections 6 and 7, with the default timers.
/// It has no agenda: it looks at every timer in every step.
/// </summary>
internal sealed class ReferenceGroup
{
    private const double Gmi = 260, Lmqt = 2;

    // A in INCLUDE(A) and X in EXCLUDE(X,Y), with their timers; and Y.
    private readonly Dictionary<int, double> timers = [];
    private readonly HashSet<int> y = [];
    private bool excluding;
    private double now, groupTimer, v1Host, v2Host;

    /// <summary>In the notation of <see cref="HostLink.State"/>.</summary>
    public string State => !excluding && timers.Count == 0 ? "" : string.Join(' ', timers.Keys.Concat(y).Order()
        .Select(source => y.Contains(source) ? $"-{source}" : $"{source}@{timers[source]}").Prepend(excluding ? $"EX@{groupTimer}" : "IN"));

    public void RunTo(double second)
    {
        now = second;
        y.UnionWith(timers.Keys.Where(source => timers[source] <= now));
        foreach (var source in y) timers.Remove(source);
        excluding &= groupTimer > now;
        if (!excluding) y.Clear();
        if (State == "") v1Host = v2Host = 0;
    }

    public void Hear(string type, int[] b)
    {
        if (type == "V1") v1Host = now + Gmi;
        if (type == "V2") v2Host = now + Gmi;
        type = type switch { "V1" or "V2" => "IsExclude", "Leave" => "ToInclude", _ => type };
        var older = v1Host > now || v2Host > now;
        if ((older && type == "Block") || (v1Host > now && type == "ToInclude")) return;
        if (older && type == "ToExclude") b = [];

        int[] x = [.. timers.Keys], oldY = [.. y];
        switch (excluding, type)
        {
            case (_, "IsInclude" or "Allow"):
                Set(b, now + Gmi);
                break;
            case (false, "Block"):
                Query(x.Intersect(b));
                break;
            case (false, "ToInclude"):
                Set(b, now + Gmi);
                Query(x.Except(b));
                break;
            case (false, "IsExclude" or "ToExclude"):
                y.UnionWith(b.Except(x));
                Delete(x.Except(b));
                if (type == "ToExclude") Query(x.Intersect(b));
                (excluding, groupTimer) = (true, now + Gmi);
                break;
            case (true, "Block"):
                Set(b.Except(x).Except(oldY), groupTimer);
                Query(b.Except(oldY));
                break;
            case (true, "ToInclude"):
                Set(b, now + Gmi);
                Query(x.Except(b));
                groupTimer = Math.Min(groupTimer, now + Lmqt);
                break;
            case (true, "IsExclude" or "ToExclude"):
                Set(b.Except(x).Except(oldY), type == "IsExclude" ? now + Gmi : groupTimer);
                Delete(x.Concat(oldY).Except(b));
                if (type == "ToExclude") Query(b.Except(oldY));
                groupTimer = now + Gmi;
                break;
        }
    }

    private void Set(IEnumerable<int> sources, double ends)
    {
        foreach (var source in sources) timers[source] = ends;
        y.ExceptWith(sources);
    }

    private void Delete(IEnumerable<int> sources)
    {
        foreach (var source in sources) timers.Remove(source);
        y.ExceptWith(sources);
    }

    private void Query(IEnumerable<int> sources)
    {
        foreach (var source in sources) timers[source] = Math.Min(timers[source], now + Lmqt);
    }
}
