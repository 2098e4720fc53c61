using System.Diagnostics;
using System.Net.Sockets;
using System.Security.Claims;
using Fabric.Node.Telemetry;
using Fabric.Protocols.Commands;
using Fabric.Protocols.Logins;
using Microsoft.DevTunnels.Ssh;
using Microsoft.DevTunnels.Ssh.Algorithms;
using Microsoft.DevTunnels.Ssh.Events;
using Microsoft.DevTunnels.Ssh.Messages;

namespace Fabric.Node.Ssh;

/// <summary>One client's connection: who it is, and then its terminals. Nothing else that SSH can carry is allowed.</summary>
internal sealed class SshConnection(SshServer server, Socket socket, string from)
{
    private const int MaxChannels = 4;

    /// <summary>Checking a password is meant to be slow, so a crowd of them gets one core and no more.</summary>
    private static readonly SemaphoreSlim Hashing = new(1);

    private static readonly TraceSource Silent = new(nameof(SshConnection), SourceLevels.Off);

    private readonly TaskCompletionSource<Login> loggedIn = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly TaskCompletionSource closed = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private int wrongPasswords;
    private string? offeredKeyAs;

    /// <param name="isKnown">Called once, when the client has logged in or gone.</param>
    public async Task RunAsync(Action isKnown)
    {
        using var stream = new NetworkStream(socket, ownsSocket: true);
        using var hostKey = new ECDsa.KeyPair();
        using var session = new SshServerSession(SshAlgorithmSet.Create(), Silent) { Credentials = new(hostKey) };
        session.Closed += (_, _) => closed.TrySetResult();
        session.Authenticating += (_, asked) => asked.AuthenticationTask = AuthenticateAsync(asked);
        session.ChannelOpening += (_, opening) => Open(opening, session);
        var login = await LogInAsync(session, stream, hostKey);
        isKnown();
        var card = server.Card;
        if (login is null)
        {
            if (offeredKeyAs is not null && wrongPasswords == 0) card.Log.SshRefused(card.Id, Who(offeredKeyAs), "no key was proved");
            return;
        }

        if (!server.TryOpenSession())
        {
            card.Log.SshRefused(card.Id, $"{login}", $"{SshServer.MaxSessions} sessions are open");
            await session.CloseAsync(SshDisconnectReason.TooManyConnections, "Too many users are logged in.");
            return;
        }

        // A client that has no terminal holds no place for longer than it had to log in.
        card.Log.SshLogin(card.Id, $"{login}", "logged in");
        do await Task.WhenAny(closed.Task, Task.Delay(server.Plan.Logins.Ssh.TimeToLogIn));
        while (!closed.Task.IsCompleted && session.Channels.Count > 0);
        server.CloseSession();
        card.Log.SshLogin(card.Id, $"{login}", "logged out");
    }

    private async Task<Login?> LogInAsync(SshServerSession session, Stream stream, ECDsa.KeyPair hostKey)
    {
        using var limit = new CancellationTokenSource(server.Plan.Logins.Ssh.TimeToLogIn);
        try
        {
            socket.NoDelay = true;
            socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.KeepAlive, true);
            hostKey.ImportParameters(server.Plan.HostKey.Reveal());
            await session.ConnectAsync(stream, limit.Token);
            await Task.WhenAny(loggedIn.Task, closed.Task).WaitAsync(limit.Token);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Whatever a stranger sends, and however the library fails on it, only that connection ends.
        }

        return loggedIn.Task.IsCompleted ? await loggedIn.Task : null;
    }

    private async Task<ClaimsPrincipal?> AuthenticateAsync(SshAuthenticatingEventArgs asked)
    {
        var (name, logins) = (asked.Username ?? "", server.Plan.Logins);
        if (asked.PublicKey is not null) offeredKeyAs = name;
        var isRight = !loggedIn.Task.IsCompleted && asked.AuthenticationType switch
        {
            SshAuthenticationType.ClientPassword => await FitsAsync(name, asked.Password ?? "", logins),
            SshAuthenticationType.ClientPublicKeyQuery or SshAuthenticationType.ClientPublicKey =>
                logins.KeysOf(name).Contains(asked.PublicKey!.GetPublicKeyBytes(asked.PublicKey.KeyAlgorithmName).ToBase64()),
            _ => false,
        };

        // A query only asks whether a key would do, and proves nothing.
        if (isRight && asked.AuthenticationType is not SshAuthenticationType.ClientPublicKeyQuery) loggedIn.TrySetResult(new(name, from));
        return isRight ? new() : null;
    }

    private async Task<bool> FitsAsync(string name, string password, LoginSettings logins)
    {
        var tries = server.Lockout.Count(from);
        if (tries <= Lockout.MaxTries && wrongPasswords < logins.Ssh.Attempts && await HashAsync(logins.PasswordOf(name), password))
        {
            server.Lockout.GiveBack(from);
            return true;
        }

        var reason = tries <= Lockout.MaxTries ? "wrong password" : "too many wrong passwords; no more are tried from there for a minute";
        if (tries <= Lockout.MaxTries + 1) server.Card.Log.SshRefused(server.Card.Id, Who(name), reason);
        if (++wrongPasswords >= logins.Ssh.Attempts) closed.TrySetResult();
        return false;
    }

    /// <summary>What is typed as a name that nobody has is often a password.</summary>
    private string Who(string name) => $"{(server.Plan.Logins.Users.ContainsKey(name) ? name : "an unknown user")} from {from}";

    private static async Task<bool> HashAsync(PasswordHash? hash, string password)
    {
        await Hashing.WaitAsync();
        try
        {
            return await Task.Factory.StartNew(
                () => (hash ?? PasswordHash.None).Fits(password), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        finally
        {
            Hashing.Release();
        }
    }

    private void Open(SshChannelOpeningEventArgs opening, SshSession session)
    {
        if (loggedIn.Task.IsCompleted && opening.Channel.ChannelType == SshChannel.SessionChannelType
            && session.Channels.Count < MaxChannels)
            SshTerminal.Attach(opening.Channel, loggedIn.Task.GetAwaiter().GetResult(), server);
        else opening.FailureReason = SshChannelOpenFailureReason.AdministrativelyProhibited;
    }
}
