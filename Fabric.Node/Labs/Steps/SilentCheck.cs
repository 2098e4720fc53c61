namespace Fabric.Node.Labs.Steps;

/// <summary>Holds once streams that are being sent have stayed off a host's wire for a time. Earlier quiet does not count.</summary>
internal sealed record SilentCheck(Flow Flow, TimeSpan For, TimeSpan Within) : Step
{
    public override Mismatch? Run(LabRun run)
    {
        var receptions = Flow.Receptions(run.Network);
        var live = receptions.FindAll(reception => reception.Stream.IsSending);
        if (Flow.RequireSenders(live) is { } unsent) return unsent;

        // A stream so slow that it sends nothing in that time would be silent anywhere.
        var period = TimeSpan.FromSeconds(1 / live.Min(reception => reception.Stream.Shape.Rate));
        var (began, quiet) = (run.Testbed.Now, For > period ? For : period);
        if (run.Until(IsSilent, Within > quiet ? Within : quiet)) return null;
        return new(
            $"no packet {Flow} reaches {Flow.Host} for {For.TotalSeconds} s, within {Within.TotalSeconds} s",
            run.Network.Read(_ => Flow.List(receptions
                .Where(reception => reception.LastHeard > began)
                .OrderByDescending(reception => reception.LastHeard)
                .Select(heard => $"{heard.Stream}: the last came {(heard.LastHeard - began)?.TotalSeconds:0.000} s into the check"))));

        bool IsSilent()
        {
            var since = run.Testbed.Now - quiet;
            return since >= began && run.Network.Read(_ => !receptions.Exists(reception => reception.LastHeard > since));
        }
    }
}
