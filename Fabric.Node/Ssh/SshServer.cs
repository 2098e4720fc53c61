using System.Net;
using System.Net.Sockets;
using Fabric.Node.Actors;
using Fabric.Node.Telemetry;
using Fabric.Protocols.Logins;

namespace Fabric.Node.Ssh;

/// <summary>What the active MPU wants of its SSH server.</summary>
internal sealed record SshPlan(LoginSettings Logins, HostKeyFact HostKey)
{
    public IPEndPoint Endpoint => new(IPAddress.Parse($"{Logins.Ssh.Address}"), Logins.Ssh.Port);
}

/// <summary>
/// An MPU's SSH server, which listens while that MPU is the active one. A session is a client of the console's sockets like any other,
/// so one that is open carries on through a planned switchover.
/// </summary>
internal sealed class SshServer(CardContext card, string stateDirectory) : IDisposable
{
    public const int MaxSessions = 32, MaxStrangers = 16;

    private static readonly TimeSpan Retry = TimeSpan.FromMilliseconds(500);

    private readonly Lockout lockout = new(card.Time);
    private CancellationTokenSource? listening;
    private SshPlan? wanted;
    private int strangers;
    private int sessions;
    private long lastRefusal;

    public CardContext Card => card;

    public string StateDirectory => stateDirectory;

    public Lockout Lockout => lockout;

    /// <summary>The latest that there has been. Only a connection, which needs one to have been accepted, reads it.</summary>
    public SshPlan Plan { get; private set; } = null!;

    /// <summary>With null it stops listening. One thread at a time calls this.</summary>
    public void Serve(SshPlan? plan)
    {
        if (plan == wanted) return;
        var isMoved = !Equals(plan?.Endpoint, wanted?.Endpoint);
        (wanted, Plan) = (plan, plan ?? Plan);
        if (!isMoved) return;
        Dispose();
        if (plan is null) return;
        var stop = (listening = new()).Token;
        _ = Task.Run(() => ListenAsync(plan.Endpoint, stop), stop);
    }

    /// <summary>False if there are as many as there may be.</summary>
    public bool TryOpenSession() => TryTake(ref sessions, MaxSessions);

    public void CloseSession() => Interlocked.Decrement(ref sessions);

    public void Dispose()
    {
        listening?.Cancel();
        listening?.Dispose();
        listening = null;
    }

    private static bool TryTake(ref int count, int most)
    {
        if (Interlocked.Increment(ref count) <= most) return true;
        Interlocked.Decrement(ref count);
        return false;
    }

    /// <summary>The port may still be the other MPU's, so a failure is tried again, and logged only if it lasts.</summary>
    private async Task ListenAsync(IPEndPoint endpoint, CancellationToken stop)
    {
        for (var failures = 1; !stop.IsCancellationRequested; failures++)
        {
            try
            {
                using var listener = new Socket(endpoint.AddressFamily, SocketType.Stream, ProtocolType.Tcp);
                if (endpoint.Address.Equals(IPAddress.IPv6Any)) listener.DualMode = true;
                listener.Bind(endpoint);
                listener.Listen();
                card.Log.SshListening(card.Id, $"{endpoint}", Plan.HostKey.Fingerprint());
                for (failures = 0; ;) Admit(await listener.AcceptAsync(stop));
            }
            catch (SocketException error)
            {
                if (failures == 4) card.Log.SshFailed(card.Id, $"{endpoint}", error.Message);
                await Task.Delay(Retry, stop);
            }
        }
    }

    private void Admit(Socket socket)
    {
        var from = ((IPEndPoint)socket.RemoteEndPoint!).Address;
        if (TryTake(ref strangers, MaxStrangers))
        {
            var connection = new SshConnection(this, socket, $"{(from.IsIPv4MappedToIPv6 ? from.MapToIPv4() : from)}");
            _ = Task.Run(() => connection.RunAsync(() => Interlocked.Decrement(ref strangers)));
            return;
        }

        socket.Dispose();
        if (lastRefusal != 0 && card.Time.GetElapsedTime(lastRefusal) < Lockout.Period) return;
        lastRefusal = card.Time.GetTimestamp();
        card.Log.SshRefused(card.Id, $"a connection from {from}", $"{MaxStrangers} others have yet to log in");
    }
}
