using Fabric.Node.Labs;
using Fabric.Node.Labs.Steps;
using Fabric.Node.Labs.Wiring;
using Fabric.Tests.Node.Labs;

namespace Fabric.Tests.Networks;

/// <summary>Trees of switches against what their hosts want. Seeds and failures are as in <see cref="RandomNetworkTests"/>.</summary>
public class SwitchTreeTests
{
    private const int Groups = 3, Senders = 2, Rounds = 3;

    /// <summary>A snooper that has started again ends nothing for 135 s.</summary>
    private const string Settle = "wait: 150s";

    public static TheoryData<int, int> Cases()
    {
        var cases = new TheoryData<int, int>();
        foreach (var seed in RandomNetworkTests.Seeds) cases.Add(seed % 2 == 0 ? 4 : 6, seed);
        return cases;
    }

    [Theory, MemberData(nameof(Cases))]
    public void Once_settled_each_port_gets_what_is_wanted_behind_it_once_and_the_queriers_side_gets_all(int ip, int seed)
    {
        var random = new Random(seed);
        var tree = new SwitchTree(ip == 4 ? Family.IPv4 : Family.IPv6, random);
        var (steps, checks) = (new List<string>(), new Dictionary<int, Step>());
        for (var round = 0; round <= Rounds; round++)
        {
            steps.AddRange(round < Rounds ? Enumerable.Range(0, 12).SelectMany(_ => Event(tree, random)) : EveryoneLeaves(tree));
            steps.Add(Settle);
            foreach (var sender in tree.Hosts[..Senders])
            {
                var stream = $"host: {sender.Name}, group: \"{tree.Group(0)}\", count: {Groups}";
                steps.AddRange("mark: {}", $"send: {{ {stream} }}", "wait: 1s", $"stop: {{ {stream} }}", "wait: 1s", "wait: 0s");
                checks[steps.Count - 1] = new ExactCopies(tree, sender, [.. Enumerable.Range(0, Groups).Select(group =>
                    tree.Hosts.Where(host => host.Wants.GetValueOrDefault(group, []).Contains(sender)).ToArray())]);
            }
        }

        steps.AddRange(Enumerable.Range(0, tree.Parents.Length).Select(number => $"display: {{ device: S{number}, "
            + $"command: display {tree.Family.Pick("", "ipv6 ")}l2-multicast ip forwarding, shows: [Total 0 entries.] }}"));
        RandomNetworkTests.Passes($"tree-{seed}", TestLab.Text(tree.Write(), [.. steps]), checks);
    }

    private static IEnumerable<string> EveryoneLeaves(SwitchTree tree) =>
        [.. tree.Hosts.SelectMany(host => host.Wants.Keys.ToList().Select(group => Leave(tree, host, group)))];

    private static string Leave(SwitchTree tree, TreeHost host, int group)
    {
        host.Wants.Remove(group);
        return $"leave: {{ host: {host.Name}, group: \"{tree.Group(group)}\" }}";
    }

    private static string[] Event(SwitchTree tree, Random random)
    {
        var (host, group, child) = (tree.Hosts[random.Next(tree.Hosts.Length)], random.Next(Groups), random.Next(1, tree.Parents.Length));
        var pause = $"wait: {random.Next(3000)}ms";
        return random.Next(10) switch
        {
            0 => Flap($"S{child}:{tree.PortsAbove(child)[0]}"),
            1 => Flap(host.Name),
            2 => Restart(host.Switch),
            _ when host.Wants.ContainsKey(group) => [Leave(tree, host, group), pause],
            _ => [Join(), pause],
        };

        string[] Flap(string end) =>
            [$"link: {{ end: {end}, state: {(random.Next(2) == 0 ? "down" : "cut")} }}", pause, $"link: {{ end: {end}, state: up }}"];

        string[] Restart(int number)
        {
            var name = tree.AreRedundant[number] ? random.GetItems(["active-mpu", "slot 1", "all"], 1)[0] : "all";
            var card = $"device: S{number}, card: {name}";
            return
            [
                $"kill: {{ {card} }}", pause, $"start: {{ {card} }}",
                $"display: {{ device: S{number}, command: display device, within: 60s, lacks: [... down ..., ... syncing ...] }}",
            ];
        }

        // Only the last group has filters, and only the newest hosts join it: an older one would turn them off (RFC 9776, 7.3.2).
        string Join()
        {
            var (senders, named) = (tree.Hosts[..Senders], tree.Hosts[random.Next(Senders)]);
            if (group == Groups - 1 && host.Version < 3) return pause;
            var filter = group < Groups - 1 ? "" : random.GetItems(["", "sources", "exclude"], 1)[0];
            host.Wants[group] = filter is "" ? senders : filter is "sources" ? [named] : [.. senders.Except([named])];
            var field = filter is "" ? "" : $", {filter}: [\"{tree.AddressOf(named)}\"]";
            return $"join: {{ host: {host.Name}, group: \"{tree.Group(group)}\"{field} }}";
        }
    }

    /// <summary>Since the mark, every port has sent each of a sender's packets once or not at all, as the members call for.</summary>
    private sealed record ExactCopies(SwitchTree Tree, TreeHost Sender, TreeHost[][] Members) : Step
    {
        public override Mismatch Run(LabRun run) => Enumerable.Range(0, Groups).SelectMany(group => Check(run, group)).FirstOrDefault();

        private IEnumerable<Mismatch> Check(LabRun run, int group)
        {
            var sent = Count(Sender.Switch, [Sender.Port], Direction.In);
            Assert.InRange(sent, 9, 11);
            (int Switch, string[] Ports, bool IsDue)[] outlets =
            [
                .. Tree.Hosts.Select(host => (host.Switch, new[] { host.Port }, host != Sender && Members[group].Contains(host))),
                .. Tree.Children.Select(child => (child, Tree.PortsAbove(child), Tree.IsUnder(Sender, child))),
                .. Tree.Children.Select(child => (Tree.Parents[child], Tree.PortsAbove(child),
                    !Tree.IsUnder(Sender, child) && Members[group].Any(host => Tree.IsUnder(host, child)))),
            ];
            return
                from outlet in outlets
                let count = Count(outlet.Switch, outlet.Ports, Direction.Out)
                where count != (outlet.IsDue ? sent : 0)
                let end = $"S{outlet.Switch}:{outlet.Ports[0]}"
                select new Mismatch($"{(outlet.IsDue ? sent : 0)} of {Sender.Name}'s to {Tree.Group(group)} leave {end}", $"{count}");

            long Count(int number, string[] ports, Direction direction) => ports.Sum(port =>
                run.Network.Count(new($"S{number}", InterfaceName.Parse(port)), direction, Message.Data, new(Tree.Group(group), 1)));
        }
    }
}
