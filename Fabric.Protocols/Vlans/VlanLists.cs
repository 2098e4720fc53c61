using Fabric.Protocols.Commands;
using Fabric.Protocols.Commands.Syntax;

namespace Fabric.Protocols.Vlans;

/// <summary>A value for some VLANs, and maybe one for all the rest.</summary>
/// <param name="Otherwise">For a VLAN that is not listed.</param>
/// <param name="Listed">In the order of the VLANs.</param>
internal readonly record struct ByVlan(long? Otherwise, ValueList<(int Vlan, long Value)> Listed)
{
    public long? this[int vlan] => ~Listed.Span.BinarySearch((vlan, -1L)) is var at && at < Listed.Count && Listed[at].Vlan == vlan
        ? Listed[at].Value
        : Otherwise;

    /// <summary>With this value, or without any, for those VLANs or for all.</summary>
    public ByVlan With(long? value, VlanSet? vlans)
    {
        if (vlans is null) return value is null ? default : this with { Otherwise = value };
        var self = this;
        var kept =
            value is null && Otherwise is not null ? VlanSet.All.Select(vlan => (Vlan: vlan, self[vlan].GetValueOrDefault())) : Listed;
        var added = value is { } given ? vlans.Select(vlan => (vlan, given)) : [];
        return new(value is null ? null : Otherwise, [.. kept.Where(each => !vlans.Contains(each.Vlan)).Concat(added).Order()]);
    }
}

/// <summary>Declares the settings whose lines add VLANs to a list, and whose <c>undo</c> takes some or all away.</summary>
internal static class VlanLists
{
    extension<T>(Scope<T> scope)
    {
        /// <summary><c>head vlan-list</c>.</summary>
        public Setting Vlans(string head, string help, Func<T, Arguments, VlanSet, T> effect) =>
            scope.Set($"{head} <vlans>", help, "none", (part, a) => effect(part, a, a.Get<VlanSet>(Tally.Sum))) with
            {
                Undo = $"{head} [ <vlans> ]",
                Tally = Tally.Of(
                    VlanSet.Empty,
                    (sum, a, undone) => undone ? sum.Without(Named(a) ?? sum) : sum.With(Named(a) ?? sum),
                    sum => sum.Lists().Select(list => $"{head} {list}")),
            };

        /// <summary><c>head [ value ] [ vlan vlan-list ]</c>, where the value is a number. Without one it is a switch.</summary>
        public Setting PerVlan(string head, string value, string help, string byDefault, Func<T, ByVlan, T> effect)
        {
            var whole = $"{scope.Prefix} {head}".Trim();
            return scope.Set($"{head} {value}".Trim() + " [ vlan <vlans> ]", help, byDefault,
                (part, a) => effect(part, a.Get<ByVlan>(Tally.Sum))) with
            {
                Undo = $"{whole} [ vlan <vlans> ]",
                Tally = Tally.Of(default(ByVlan), (sum, a, undone) => sum.With(undone ? null : NumberIn(a), Named(a)), Write),
            };

            string Line(long number) => value is "" ? whole : $"{whole} {number}";

            IEnumerable<string> Write(ByVlan sum) =>
            [
                .. sum.Otherwise is { } all ? [Line(all)] : Array.Empty<string>(),
                .. from alike in sum.Listed.GroupBy(each => each.Value, each => each.Vlan)
                   from list in new VlanSet(alike).Lists()
                   select $"{Line(alike.Key)} vlan {list}",
            ];
        }
    }

    /// <summary>As few of the guides' lists as hold them all.</summary>
    public static IEnumerable<string> Lists(this VlanSet vlans) =>
        vlans.Runs(" to ").Chunk(RangeList.MaxItems).Select(runs => string.Join(' ', runs));

    private static VlanSet? Named(Arguments line) => line.Find<ValueList<int>>("vlans") is { } vlans ? new(vlans) : null;

    private static long NumberIn(Arguments line) => line.Captures.Select(capture => capture.Value).OfType<long>().FirstOrDefault();
}
