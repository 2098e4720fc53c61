using System.Net.Sockets;
using System.Text;
using Fabric.Node.CommandLine;
using Fabric.Protocols.Commands;
using static Fabric.Node.Terminal.ConsoleWire;

namespace Fabric.Node.Terminal;

/// <summary>Takes requests to whichever MPU of a chassis is active, through switchovers. For one thread at a time.</summary>
internal sealed class ConsoleClient(string stateDirectory) : IDisposable
{
    private const int Slots = 2;

    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(20);

    /// <summary>An MPU that misses this many heartbeats is taken to be frozen.</summary>
    private static readonly TimeSpan Silence = Heartbeat * 20;

    private readonly SocketFolder folder = new(Path.GetFullPath(stateDirectory));
    private int slot;
    private bool hasSeenChassis;

    /// <summary>How long to look for an active MPU. The time that one spends on an answer does not count.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(10);

    public TimeProvider Time { get; init; } = TimeProvider.System;

    /// <exception cref="RefusedException">No chassis runs there, or none of its MPUs became active in time.</exception>
    public ShellReply Execute(ShellRequest request) => Execute(request, null);

    /// <summary>A <see cref="ShellLink"/>. While it waits it writes empty texts, so that the writer can end the wait by throwing.</summary>
    public ShellReply Execute(ShellRequest request, TextWriter? output)
    {
        if (Encode(request).Length > MaxRequestBytes) throw new RefusedException(ConfigurationFile.TooLarge);
        var start = Time.GetTimestamp();
        for (var round = 1; Time.GetElapsedTime(start) < Patience; round++)
        {
            for (var tried = 0; tried < Slots; tried++, slot = (slot + 1) % Slots)
            {
                // The first wait is short so that a frozen MPU costs little, and later ones allow for a busy one.
                var (reply, wasCutOff) = Try(request, output, Heartbeat * Math.Min(round, 10));
                if (reply is not null) return reply;
                if (wasCutOff && !request.IsRepeat) (request, start) = (request with { IsRepeat = true }, Time.GetTimestamp());
            }

            if (!hasSeenChassis) throw new RefusedException($"No chassis is running in {stateDirectory}. Start one with 'fabric run'.");
            Thread.Sleep(Pause);
        }

        var doubt = request.IsRepeat ? " The last command may have been carried out." : "";
        throw new RefusedException($"No MPU in {stateDirectory} answered as active within {Patience.TotalSeconds} s.{doubt}");
    }

    /// <summary>Where no MPU answers, the reply says so and is not Ok.</summary>
    public ShellReply TryExecute(ShellRequest request)
    {
        try
        {
            return Execute(request);
        }
        catch (RefusedException refusal)
        {
            return new(Ok: false, $"% {refusal.Message}\n", request.View, "");
        }
    }

    public void Dispose() => folder.Dispose();

    private (ShellReply? Reply, bool WasCutOff) Try(ShellRequest request, TextWriter? output, TimeSpan timeToGreet)
    {
        var (sent, hasShown, whole) = (false, false, new StringBuilder());
        try
        {
            using var socket = folder.Connect(ConsoleServer.NameOf(slot));
            if (socket is null) return default;
            hasSeenChassis = true;
            if (!socket.Poll(timeToGreet, SelectMode.SelectRead)) return default;

            socket.ReceiveTimeout = socket.SendTimeout = (int)Silence.TotalMilliseconds;
            using var stream = new NetworkStream(socket);
            using var reader = new BinaryReader(new BufferedStream(stream, 1 << 16));
            if ((Signal)reader.ReadByte() is not Signal.Greeting) throw new RefusedException("The chassis runs another release of fabric.");
            stream.Write(Encode(request));
            sent = true;
            Signal signal;
            while ((signal = (Signal)reader.ReadByte()) is Signal.Working or Signal.Part)
            {
                var part = signal is Signal.Part ? reader.ReadString() : "";
                hasShown |= output is not null && part is not "";
                if (output is null) whole.Append(part);
                else output.Write(part);
            }

            return (signal is Signal.Reply && ReadReply(reader) is var reply ? reply with { Output = whole + reply.Output } : null, false);
        }
        catch (IOException)
        {
            hasSeenChassis = true;
            return (hasShown ? new(Ok: false, " % The output was cut off. Run the command again.\n", request.View, "") : null, sent);
        }
    }
}
