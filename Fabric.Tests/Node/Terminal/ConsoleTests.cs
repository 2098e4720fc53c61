using System.Net.Sockets;
using Fabric.Node.CommandLine;
using Fabric.Node.Terminal;
using Fabric.Protocols.Commands;
using Fabric.Tests.Support;

namespace Fabric.Tests.Node.Terminal;

public sealed class ConsoleTests : IDisposable
{
    private static readonly ShellRequest Request = new("system", "description 上行", ShellMode.Complete, Json: true)
    {
        IsRepeat = true,
        Login = new("ada", "::1"),
        File = "pim",
    };

    private readonly TemporaryFolder state = new();

    public void Dispose() => state.Dispose();

    [Theory]
    [InlineData(1)]
    [InlineData(200)]
    public void A_request_reaches_the_active_MPU_however_long_the_path(int nameLength)
    {
        var directory = Directory.CreateDirectory(state.PathOf(new('d', nameLength))).FullName;
        var reply = new ShellReply(true, new('x', 3_000_000), "view", "[R1]")
        {
            EndsSession = true,
            Terminal = TerminalChange.PagerOff,
            File = new("a"),
        };
        using var client = new ConsoleClient(directory);
        using (new ConsoleServer(ConsoleServer.PathIn(directory, 0), call => call.Answer(null)))
        using (new ConsoleServer(ConsoleServer.PathIn(directory, 1),
            call => call.Answer(call.Request with { Read = null } == Request ? reply : null)))
        {
            Assert.Equal(reply, client.Execute(Request));
            Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, new FileInfo(ConsoleServer.PathIn(directory, 1)).UnixFileMode);
        }

        Assert.Empty(Directory.GetFileSystemEntries(directory));
    }

    [Theory]
    [InlineData("")]
    [InlineData("missing")]
    public void Without_a_chassis_the_client_says_so(string folder)
    {
        using var stale = Bind(0);
        using var client = new ConsoleClient(state.PathOf(folder));
        Assert.StartsWith("No chassis is running", Assert.Throws<RefusedException>(() => client.Execute(Request)).Message);
    }

    [Fact]
    public void A_chassis_with_no_active_MPU_is_given_up_on()
    {
        using var standby = Serve(0, _ => null);
        using var client = new ConsoleClient(state.Path) { Patience = TimeSpan.FromMilliseconds(200) };
        Assert.Contains("answered as active", Assert.Throws<RefusedException>(() => client.Execute(Request)).Message);
    }

    [Fact]
    public void A_stale_socket_is_replaced_and_a_live_one_is_not()
    {
        using var stale = Bind(0);
        using var server = Serve(0, _ => "first");
        Assert.Throws<IOException>(() => Serve(0, _ => "second"));
        Assert.Equal("first", Ask());
    }

    [Fact]
    public void A_frozen_MPU_is_passed_over_and_is_left_no_request()
    {
        using var frozen = Bind(0);
        frozen.Listen();
        using var active = Serve(1, _ => "active");
        Assert.Equal("active", Ask());

        using var thawed = frozen.Accept();
        Assert.Equal(0, thawed.Receive(new byte[1]));
    }

    [Fact]
    public void A_request_whose_MPU_dies_is_repeated_on_the_other()
    {
        ConsoleServer dying = null;
        dying = new(ConsoleServer.PathIn(state.Path, 0), _ => dying.Dispose());
        using var other = Serve(1, request => request.IsRepeat ? "repeated" : null);
        Assert.Equal("repeated", Ask());
    }

    [Fact]
    public void A_request_that_its_client_gave_up_on_never_runs()
    {
        List<string> ran = [];
        using var server = Serve(0, request => { ran.Add(request.Text); return ""; });
        using var socket = Greeted();

        // What a thawed server finds: a whole request, from a client that no longer listens.
        socket.Shutdown(SocketShutdown.Receive);
        socket.Send(ConsoleWire.Encode(new ShellRequest("", "abandoned")));
        Assert.True(SpinWait.SpinUntil(() => !TrySend(socket), TimeSpan.FromSeconds(30)));
        Assert.Empty(ran);
    }

    [Fact]
    public void A_slow_answer_keeps_its_client_waiting_and_holds_up_no_other()
    {
        var slow = new TaskCompletionSource<ShellReply>();
        using var server = new ConsoleServer(ConsoleServer.PathIn(state.Path, 0), async call =>
            call.Answer(call.Request.Text is "slow" ? await slow.Task : new(true, "quick", "", "")));
        using var socket = Greeted();
        using var reader = new BinaryReader(new NetworkStream(socket));
        socket.Send(ConsoleWire.Encode(new ShellRequest("", "slow")));
        Assert.All(reader.ReadBytes(4), signal => Assert.Equal(ConsoleWire.Signal.Working, (ConsoleWire.Signal)signal));
        Assert.Equal("quick", Ask());

        slow.SetResult(new(true, "at last", "", ""));
        while ((ConsoleWire.Signal)reader.ReadByte() is ConsoleWire.Signal.Working) continue;
        Assert.Equal("at last", ConsoleWire.ReadReply(reader).Output);
    }

    [Fact]
    public void An_endless_display_is_shown_as_it_is_made_and_ends_with_its_reader()
    {
        using var ended = new ManualResetEventSlim();
        using var server = new ConsoleServer(ConsoleServer.PathIn(state.Path, 0),
            call => call.Answer(new(true, "", "", "") { Rest = Endless }));
        using var client = new ConsoleClient(state.Path);
        var keys = new Keyboard();
        using var screen = new StringWriter();
        using var pager = new Pager(new(keys, screen, () => (80, 3)), pauses: true);
        keys.Type("q");
        Assert.Throws<OperationCanceledException>(() => client.Execute(new("", "display"), pager));
        Assert.StartsWith("0\n1\n---- More ----", screen.ToString());
        Assert.True(ended.Wait(TimeSpan.FromMinutes(1)));

        void Endless(TextWriter to)
        {
            try
            {
                for (var line = 0L; ; line++) to.Write($"{line}\n");
            }
            finally
            {
                ended.Set();
            }
        }
    }

    [Theory]
    [InlineData("FFFFFF7F")]
    [InlineData("06000000FFFFFFFFFFFF")]
    [InlineData("0100000005")]
    public void What_is_no_request_ends_its_connection_and_no_other(string hex)
    {
        using var server = Serve(0, _ => "alive");
        using var socket = Greeted();
        socket.Send(Convert.FromHexString(hex));
        Assert.Equal(0, socket.Receive(new byte[1]));
        Assert.Equal("alive", Ask());
    }

    [Fact]
    public void An_answer_that_throws_is_reported_to_the_user()
    {
        using var server = Serve(0, _ => throw new TimeoutException("slot 2 did not answer"));
        Assert.Contains("slot 2 did not answer", Ask());
    }

    private static bool TrySend(Socket socket) => socket.Send([0], SocketFlags.None, out var error) > 0 && error is SocketError.Success;

    private Socket Greeted()
    {
        using var folder = new SocketFolder(state.Path);
        var socket = folder.Connect(ConsoleServer.NameOf(0));
        Assert.Equal(1, socket.Receive(new byte[1]));
        return socket;
    }

    private Socket Bind(int slot)
    {
        var socket = SocketFolder.NewSocket();
        socket.Bind(new UnixDomainSocketEndPoint(ConsoleServer.PathIn(state.Path, slot)));
        return socket;
    }

    private ConsoleServer Serve(int slot, Func<ShellRequest, string> answer) => new(ConsoleServer.PathIn(state.Path, slot),
        call => call.Answer(answer(call.Request) is { } output ? new(true, output, "", "") : null));

    private string Ask()
    {
        using var client = new ConsoleClient(state.Path);
        return client.Execute(new("", "display this")).Output;
    }
}
