using Fabric.Protocols.Bfd.Wire;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;

namespace Fabric.Protocols.Bfd;

/// <summary>The sessions of both families. A fact holds no running timer, so the hold time is the whole detection time.</summary>
internal static class BfdDisplay
{
    public static Declaration Sessions => Displays.Show(
        Family.IPv4, "bfd session [ discriminator <discriminator:1..4294967295> | verbose ]", "Show the BFD sessions", Rows, Write);

    public static string Describe(Diagnostic diagnostic) => diagnostic switch
    {
        Diagnostic.DetectionTimeExpired => "Control Detection Time Expired",
        Diagnostic.NeighborSignaledDown => "Neighbor Signaled Session Down",
        Diagnostic.AdministrativelyDown => "Administratively Down",
        _ => "No Diagnostic",
    };

    private static List<Row> Rows(RouterState state, Arguments filter) =>
    [
        .. from fact in state.Facts.OfType<BfdSessionFact>()
           let session = fact.Session
           where filter.Admits("discriminator", (long)session.LocalDiscriminator)
           orderby fact.Peer.Family, fact.Interface, fact.Peer
           select new Row(
               session.LocalDiscriminator, session.RemoteDiscriminator, fact.Source, fact.Peer, session.State, fact.Interface,
               Milliseconds(session.Advertised.Transmit), Milliseconds(session.Advertised.Receive), Milliseconds(session.TransmitInterval),
               Milliseconds(session.DetectionTime), session.State is SessionState.Up ? state.Since(fact.Since) : null,
               fact.Card ?? (state.Facts.Find(new(ItemKind.Steward)) as StewardFact)?.Slot, session.Diagnostic),
    ];

    private static long Milliseconds(TimeSpan? span) => (long)(span?.TotalMilliseconds ?? 0);

    private static void Write(Page page, List<Row> rows)
    {
        var isVerbose = page.IsVerbose || page.Arguments.Has("discriminator");
        var up = rows.Count(row => row.State is SessionState.Up);
        page.Add($" Total Session Num: {rows.Count}     Up Session Num: {up}     Init Mode: Active");
        foreach (var family in rows.GroupBy(row => row.Destination.Family))
        {
            page.Add($"\n {family.Key} Session Working Under Ctrl Mode:");
            var isTable = family.Key is Family.IPv4 && !isVerbose;
            if (isTable) page.Add("\n LD/RD                 SourceAddr      DestAddr        State     Holdtime Interface");
            foreach (var row in family)
            {
                var (both, hold) = ($"{row.LocalDiscriminator}/{row.RemoteDiscriminator}", $"{row.DetectionTimeMs}ms");
                if (isTable) page.Add($" {both,-21} {row.Source,-15} {row.Destination,-15} {row.State,-9} {hold,-8} {row.Interface.Brief}");
                else Write(page, row, isVerbose);
            }
        }
    }

    private static void Write(Page page, Row row, bool isVerbose)
    {
        page.Add();
        Pair("Local Discr", row.LocalDiscriminator, "Remote Discr", row.RemoteDiscriminator);
        if (row.Destination.Family is Family.IPv4) Pair("Source IP", row.Source, "Destination IP", row.Destination);
        else page.Add($"{"Source IP",18}: {row.Source}\n{"Destination IP",18}: {row.Destination}");
        Pair("Session State", row.State, "Interface", isVerbose ? row.Interface : row.Interface.Brief);
        if (!isVerbose) return;

        Pair("Min Tx Inter", $"{row.MinTransmitMs}ms", "Act Tx Inter", $"{row.TransmitMs}ms");
        Pair("Min Rx Inter", $"{row.MinReceiveMs}ms", "Detect Inter", $"{row.DetectionTimeMs}ms");
        Pair("Connect Type", "Direct", "Running Up for", Page.Clock(row.Uptime));
        Pair("Detect Mode", "Async", "Slot", row.Slot);
        page.Add($"{"Protocol",18}: {row.Destination.Family.Pick("PIM", "IPv6 PIM")}\n{"Diag Info",18}: {Describe(row.Diagnostic)}");

        void Pair(string left, object? first, string right, object? second) => page.Add($"{left,18}: {first,-15} {right,15}: {second}");
    }

    /// <summary>A time is zero while its timer does not run.</summary>
    private sealed record Row(
        uint LocalDiscriminator, uint RemoteDiscriminator, Address Source, Address Destination, SessionState State, InterfaceName Interface,
        long MinTransmitMs, long MinReceiveMs, long TransmitMs, long DetectionTimeMs, TimeSpan? Uptime, int? Slot, Diagnostic Diagnostic);
}
