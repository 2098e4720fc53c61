using System.Net;
using System.Net.Sockets;
using Fabric.Protocols;
using Fabric.Protocols.Snmp;

namespace Fabric.Node.Snmp;

/// <summary>Sends one process's traps by the host's own routes. It never waits, and any thread may call it.</summary>
internal sealed class TrapSender(TimeProvider time)
{
    private const string SysName = "1.3.6.1.2.1.1.5.0";

    private readonly long started = time.GetTimestamp();
    private int requests;

    /// <summary>Returns why each host that could not be sent to could not.</summary>
    public List<(Address Host, string Reason)> Send(Trap trap, RouterSettings settings)
    {
        var named = trap with { Bindings = [.. trap.Bindings, new(SysName, settings.SystemName)] };
        var failures = new List<(Address, string)>();
        foreach (var target in settings.Snmp.ActiveTargets)
        {
            try
            {
                Send(named, target, settings.Snmp.Sources[target.Host.Family]);
            }
            catch (SocketException error)
            {
                failures.Add((target.Host, error.Message));
            }
        }

        return failures;
    }

    private void Send(Trap trap, TrapTarget target, Address? source)
    {
        var to = new IPEndPoint(target.Host.ToIPAddress(), target.Port);
        using var socket = new Socket(to.AddressFamily, SocketType.Dgram, ProtocolType.Udp) { Blocking = false };
        if (source is { } own) TryBind(socket, own);
        socket.Connect(to);
        var from = source ?? Address.From(((IPEndPoint)socket.LocalEndPoint!).Address);
        socket.Send(trap.For(target, from, time.GetElapsedTime(started), Interlocked.Increment(ref requests)));
    }

    /// <summary>A card on another host does not have the address, and its trap is still worth sending.</summary>
    private static void TryBind(Socket socket, Address source)
    {
        try
        {
            socket.Bind(new IPEndPoint(source.ToIPAddress(), 0));
        }
        catch (SocketException error) when (error.SocketErrorCode is SocketError.AddressNotAvailable)
        {
        }
    }
}
