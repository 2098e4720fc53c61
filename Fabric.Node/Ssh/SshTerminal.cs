using System.Text;
using Fabric.Node.CommandLine;
using Fabric.Node.Terminal;
using Fabric.Protocols.Commands;
using Microsoft.DevTunnels.Ssh;
using Microsoft.DevTunnels.Ssh.Events;
using Microsoft.DevTunnels.Ssh.IO;
using Microsoft.DevTunnels.Ssh.Messages;
using Buffer = Microsoft.DevTunnels.Ssh.Buffer;

namespace Fabric.Node.Ssh;

/// <summary>One channel, on a thread of its own: a terminal, the lines that are piped in, or a command.</summary>
internal sealed class SshTerminal(SshChannel channel, Login login, SshServer server)
{
    private readonly Keyboard keys = new();
    private readonly Decoder utf8 = Encoding.UTF8.GetDecoder();

    // Null unless the client has asked for a terminal.
    private (int, int)? size;
    private bool hasStarted;

    private TimeSpan IdleTime => server.Plan.Logins.Ssh.IdleTime is { Ticks: > 0 } limit ? limit : TimeSpan.FromDays(24);

    public static void Attach(SshChannel channel, Login login, SshServer server)
    {
        var terminal = new SshTerminal(channel, login, server);
        channel.Request += (_, asked) => terminal.OnRequest(asked);
        channel.DataReceived += (_, data) => terminal.OnData(data);
        channel.Closed += (_, _) => terminal.keys.Close();
    }

    private static (int, int) SizeOf(uint columns, uint rows) => ((int)Math.Min(columns, 10_000), (int)Math.Min(rows, 10_000));

    private static IEnumerable<string> LinesOf(Screen screen)
    {
        var line = new StringBuilder();
        while (screen.NextKey() is { } key)
        {
            if (key is not ('\r' or '\n'))
            {
                if (line.Length <= Shell.MaxLineLength) line.Append(key);
                continue;
            }

            yield return line.ToString();
            line.Clear();
        }

        yield return line.ToString();
    }

    private void OnRequest(SshRequestEventArgs<ChannelRequestMessage> asked)
    {
        asked.IsAuthorized = true;
        switch (asked.RequestType)
        {
            case "pty-req" when !hasStarted:
                var terminal = asked.Request.ConvertTo<TerminalRequestMessage>();
                size = SizeOf(terminal.Columns, terminal.Rows);
                break;
            case "window-change" when size is not null:
                var change = asked.Request.ConvertTo<WindowChange>();
                size = SizeOf(change.Columns, change.Rows);
                break;
            case "shell" or "exec" when !hasStarted:
                var command = asked.RequestType is "exec" ? asked.Request.ConvertTo<CommandRequestMessage>().Command : null;
                hasStarted = true;
                asked.ResponseContinuation = _ =>
                {
                    new Thread(() => Run(command)) { IsBackground = true, Name = "ssh" }.Start();
                    return Task.CompletedTask;
                };
                break;
            default:
                asked.IsAuthorized = false;
                break;
        }
    }

    /// <summary>No data is the end of the input.</summary>
    private void OnData(Buffer data)
    {
        var text = new char[data.Count + 1];
        if (data.Count == 0) keys.Close();
        else if (keys.Type(new string(text, 0, utf8.GetChars(data.Span, text, flush: false)))) channel.AdjustWindow((uint)data.Count);
        else channel.Session.Dispose();
    }

    private void Run(string? command)
    {
        try
        {
            using var client = new ConsoleClient(server.StateDirectory);
            using var text = new Sender(Send, size is null ? "\n" : "\r\n");
            var screen = new Screen(keys, text, () => size ?? default) { IdleTime = () => IdleTime };
            var ok = Converse(client, screen, command);
            text.Flush();
            channel.CloseAsync(ok ? 0u : 1u).Wait(IdleTime);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // The client has gone, or does not read. On this thread an exception would end the MPU.
            channel.Session.Dispose();
        }
    }

    private bool Converse(ConsoleClient client, Screen screen, string? command)
    {
        try
        {
            var session = new ShellSession(
                (request, output) => client.Execute(request with { Login = login }, output),
                new(server.StateDirectory, isLocal: false));
            if (command is not null || size is null)
                return session.RunAll(command?.Split(["\n", " ;"], default) ?? LinesOf(screen), screen.Text, screen.Text,
                    command is not null);
            new LineEditor(session, screen).Run();
            return true;
        }
        catch (RefusedException refusal)
        {
            screen.Text.Write($"% {refusal.Message}\n");
            return false;
        }
    }

    /// <summary>Waits while the client's window is full, for as long as the client may be idle.</summary>
    private void Send(string text)
    {
        ObjectDisposedException.ThrowIf(channel.IsClosed, channel);
        if (text is "") return;
        var sending = channel.SendAsync(Encoding.UTF8.GetBytes(text), CancellationToken.None);
        for (var waited = TimeSpan.Zero; !sending.Wait(ConsoleWire.Heartbeat); waited += ConsoleWire.Heartbeat)
        {
            if (channel.IsClosed || waited > IdleTime) throw new TimeoutException();
        }
    }

    /// <summary>Gathers text into packets, with the line end that the client expects.</summary>
    private sealed class Sender(Action<string> send, string lineEnd) : TextWriter(null)
    {
        private const int MaxHeld = 1 << 14;

        private readonly StringBuilder held = new();

        public override Encoding Encoding => Encoding.UTF8;

        public override void Write(char value)
        {
            if (value is '\n') held.Append(lineEnd);
            else held.Append(value);
            if (held.Length >= MaxHeld) Flush();
        }

        /// <summary>An empty text is written while a command is at work, which so ends soon after its client has gone.</summary>
        public override void Write(string? value)
        {
            if (value is "") Flush();
            else base.Write(value);
        }

        public override void Flush()
        {
            if (held.Length > 0 && char.IsHighSurrogate(held[^1])) return;
            send(held.ToString());
            held.Clear();
        }
    }

    /// <summary>RFC 4254, 6.7.</summary>
    private sealed class WindowChange : ChannelRequestMessage
    {
        public uint Columns { get; private set; }

        public uint Rows { get; private set; }

        protected override void OnRead(ref SshDataReader reader)
        {
            base.OnRead(ref reader);
            (Columns, Rows) = (reader.ReadUInt32(), reader.ReadUInt32());
        }
    }
}
