using System.Globalization;

namespace Fabric.Node.Labs.Linux;

/// <summary>
/// Parts the processes of one network namespace, by routing rules that discard TCP on its loopback. Only the connections that
/// stand within a side are let through. The processes are told nothing, and find out as they would of a cut cable.
/// </summary>
internal sealed class LoopbackPartition(NetworkNamespace space)
{
    private const string Established = "01";

    private List<string> rules = [];
    private bool hasRoom;

    public void Cut(IEnumerable<IEnumerable<int>> sides)
    {
        Heal();

        // Loopback's routes are looked up before any other rule, unless their own is moved.
        if (!hasRoom) space.Configure(["rule add pref 3 lookup local", "rule del pref 0"]);
        hasRoom = true;
        rules =
        [
            .. from side in sides
               let ends = side.SelectMany(ConnectionsOf).ToHashSet()
               from end in ends
               where ends.Contains((end.Remote, end.Local))
               select $"pref 1 to 127.0.0.0/8 ipproto tcp sport {end.Local} dport {end.Remote} lookup local",
            "pref 2 to 127.0.0.0/8 ipproto tcp blackhole",
        ];
        space.Configure(rules.Select(rule => $"rule add {rule}"));
    }

    public void Heal()
    {
        if (rules.Count > 0) space.Configure(Enumerable.Reverse(rules).Select(rule => $"rule del {rule}"));
        rules = [];
    }

    /// <summary>A socket of either family may carry IPv4.</summary>
    private static List<(int Local, int Remote)> ConnectionsOf(int process)
    {
        var sockets = new DirectoryInfo($"/proc/{process}/fd").EnumerateFileSystemInfos().Select(file => file.LinkTarget).ToHashSet();
        return
        [
            .. from table in (string[])["tcp", "tcp6"]
               from line in File.ReadLines($"/proc/{process}/net/{table}").Skip(1)
               let fields = line.Split(' ', StringSplitOptions.RemoveEmptyEntries)
               where fields[3] == Established && sockets.Contains($"socket:[{fields[9]}]")
               select (Port(fields[1]), Port(fields[2])),
        ];
    }

    private static int Port(string endpoint) => int.Parse(endpoint[^4..], NumberStyles.HexNumber, CultureInfo.InvariantCulture);
}
