using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Fabric.Tests.Support;

/// <summary>Net-SNMP's trap daemon on a port of the loopback address. It takes one community, and prints numeric names.</summary>
internal sealed class TrapReceiver : IDisposable
{
    public const string Program = "/usr/sbin/snmptrapd";

    private readonly TemporaryFolder folder = new();
    private readonly ConcurrentQueue<string> lines = new();
    private readonly Process process;

    public TrapReceiver(string community)
    {
        using (var probe = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0))) Port = ((IPEndPoint)probe.Client.LocalEndPoint).Port;
        File.WriteAllLines(folder.PathOf("traps.conf"),
            [$"authCommunity log {community}", @"format1 v1 %a %N %w %q %v\n", @"format2 v2c %v\n"]);
        string[] arguments = ["-f", "-Lo", "-n", "-On", "-m", "", "-C", "-c", folder.PathOf("traps.conf"), $"udp:127.0.0.1:{Port}"];
        process = Process.Start(new ProcessStartInfo(Program, arguments)
        {
            RedirectStandardOutput = true,
            Environment = { ["SNMP_PERSISTENT_DIR"] = folder.Path },
        });
        process.OutputDataReceived += (_, line) => lines.Enqueue(line.Data ?? "");
        process.BeginOutputReadLine();
        try
        {
            Await("NET-SNMP version");
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public int Port { get; }

    public IEnumerable<string> Lines => lines;

    /// <summary>Waits for the first line that has all these words.</summary>
    public string Await(params string[] words)
    {
        SpinWait.SpinUntil(() => lines.Any(Fits) || process.HasExited, TimeSpan.FromMinutes(2));
        Assert.True(lines.Any(Fits), $"No line has '{string.Join("' and '", words)}':\n{string.Join('\n', lines)}");
        return lines.First(Fits);

        bool Fits(string line) => words.All(line.Contains);
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
        folder.Dispose();
    }
}
