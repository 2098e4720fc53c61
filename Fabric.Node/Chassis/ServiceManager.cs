using System.Net.Sockets;
using System.Text;
using Akka.Actor;
using Fabric.Protocols.Chassis;

namespace Fabric.Node.Chassis;

/// <summary>Tells systemd that a card is ready, and that it is still alive, as sd_notify(3) describes.</summary>
internal static class ServiceManager
{
    private static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(250);

    /// <summary>A card that waits for others, which may be on hosts that are down, must not hold up its own host's boot.</summary>
    private static readonly TimeSpan LongestStart = TimeSpan.FromSeconds(30);

    /// <summary>Does nothing unless systemd has given this process a socket.</summary>
    public static void Watch(IActorRef root, Func<CardState?> stateOf, TimeProvider time)
    {
        var name = Environment.GetEnvironmentVariable("NOTIFY_SOCKET");
        if (name is ['/' or '@', _, ..] and { Length: < 108 })
            _ = Task.Run(() => WatchAsync(new(name[0] == '@' ? '\0' + name[1..] : name), root, stateOf, time));
    }

    private static async Task WatchAsync(UnixDomainSocketEndPoint manager, IActorRef root, Func<CardState?> stateOf, TimeProvider time)
    {
        using var socket = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { Blocking = false };
        var began = time.GetTimestamp();
        while (true)
        {
            // The answer passes through the card's mailbox, so a card whose actors are stuck falls silent and is restarted.
            await root.Ask<ActorIdentity>(new Identify(null), Timeout.InfiniteTimeSpan);
            try
            {
                var state = stateOf() ?? CardState.Syncing;
                var isReady = state is not CardState.Syncing || time.GetElapsedTime(began) >= LongestStart;
                var news = $"{(isReady ? "READY=1\n" : "")}STATUS={state.ToString().ToLowerInvariant()}\nWATCHDOG=1\n";
                socket.SendTo(Encoding.ASCII.GetBytes(news), manager);
            }
            catch (Exception error) when (error is SocketException or IOException)
            {
                // The manager may be restarting, and the next message says it all again.
            }

            await Task.Delay(Interval, time);
        }
    }
}
