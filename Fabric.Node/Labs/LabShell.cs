using Fabric.Node.Labs.Files;
using Fabric.Node.Labs.Steps;
using Fabric.Protocols.Chassis;
using Fabric.Protocols.Commands;

namespace Fabric.Node.Labs;

/// <summary>
/// A running lab as a command line. At its own prompt a line is a step, or a device's name; at a device's, it goes to that device.
/// Its views are a device's name, a line end and that device's own view.
/// </summary>
internal sealed class LabShell(Lab lab, LabRun run)
{
    private const string Help = """
          DEVICE            Go to that device's command line; quit comes back
          DEVICE COMMAND    Run one command there, such as: R1 display pim neighbor
          STEP: ...         Do any step of a lab file, such as: join: { host: A, group: 232.1.1.1 }, or wait: 30s
          steps             List the file's steps
          next              Do the file's next step
          run               Do the rest of them, up to the first that fails
          quit              Take the lab down

        """;

    private static readonly string[] Words = ["help", "next", "quit", "run", "steps"];

    private readonly StepReader reader = new(lab);

    // Each device is in the view that it was left in, so that several one-line commands can configure it.
    private readonly Dictionary<string, string> views = [];
    private int done;

    public string Greeting => $"Devices: {string.Join(", ", lab.Devices.Select(device => device.Name))}. "
        + $"Hosts: {string.Join(", ", lab.Hosts.Select(host => host.Name))}. Type ? for help.\n";

    public ShellReply Execute(ShellRequest request, TextWriter? output)
    {
        if (request.Mode is ShellMode.Monitor) return Monitor(request.View);
        if (request.View.Split('\n', 2) is [var entered, var view])
        {
            var reply = AtDevice(entered, request with { View = view });
            return reply.EndsSession ? Say("") : reply with { View = $"{entered}\n{reply.View}" };
        }

        var (word, rest) = request.Text.TrimStart().Split(' ', 2) is [var first, var others]
            ? (first, others)
            : (request.Text.Trim(), null);
        var device = lab.Devices.FirstOrDefault(each => each.Name == word)?.Name;
        if (device is not null && (request.Mode is ShellMode.Complete ? rest is not null : rest?.Trim() is { Length: > 0 }))
        {
            var reply = AtDevice(device, request with { View = views.GetValueOrDefault(device, ""), Text = rest! });
            var text = request.Mode is ShellMode.Complete ? $"{device} {reply.Output}" : reply.Ok ? reply.Output : Caret(reply, device);
            return reply with { Output = text, View = "", Prompt = Say("").Prompt, EndsSession = false };
        }

        if (request.Mode is ShellMode.Complete) return Say(Complete(request.Text));
        return device is null ? Own(request.Text.Trim(), output) : Execute(new($"{device}\n{views.GetValueOrDefault(device)}", ""), output);
    }

    private static ShellReply Say(string text, bool ok = true) => new(ok, text, "", "lab> ");

    /// <summary>The device has put its caret as if the line stood after its own prompt.</summary>
    private static string Caret(ShellReply refusal, string device) => refusal.Output.TrimStart(' ').StartsWith('^')
        ? new string(' ', $"{Say("").Prompt}{device} ".Length) + refusal.Output[refusal.Prompt.Length..]
        : refusal.Output;

    private ShellReply AtDevice(string device, ShellRequest request)
    {
        var reply = run.Type(device, request);
        views[device] = reply.View;
        return reply;
    }

    /// <summary>Every device's log. The place has a line for each.</summary>
    private ShellReply Monitor(string place)
    {
        var places = place.Split('\n');
        List<ShellReply> replies =
        [
            .. from each in lab.Devices.Index()
               let own = places.ElementAtOrDefault(each.Index) ?? ""
               let isThere = run.Testbed.ChassisOf(each.Item.Name).Status().Any(card => card.State is CardState.Active)
               let reply = isThere ? run.Type(each.Item.Name, new(own, "", ShellMode.Monitor)) : null
               select reply is { Ok: true } ? reply : new(true, "", own, ""),
        ];
        return new(true, string.Concat(replies.Select(reply => reply.Output)), string.Join('\n', replies.Select(reply => reply.View)), "");
    }

    private string Complete(string typed) =>
        Words.Concat(lab.Devices.Select(device => device.Name)).Concat(StepReader.Names.Select(name => $"{name}:"))
        .Where(word => word.StartsWith(typed, StringComparison.Ordinal)).ToList() is [var only]
            ? $"{only} "
            : typed;

    private ShellReply Own(string line, TextWriter? output) => line switch
    {
        "" or "return" or ['#', ..] => Say(""),
        "quit" or "exit" => Say("") with { EndsSession = true },
        "help" or [.., '?'] => Say($"{Help}Steps: {string.Join(", ", StepReader.Names)}\n"),
        "steps" => Say(string.Concat(lab.Steps.Select((step, index) => $"{(index == done ? '>' : ' ')}{index + 1,3}  {step.Text}\n"))),
        "next" or "run" when done == lab.Steps.Count => Say(" % The file has no more steps.\n", ok: false),
        "next" => RunSteps(done + 1, output),
        "run" => RunSteps(lab.Steps.Count, output),
        _ when line.Contains(':') => RunTyped(line),
        _ => Say($" % '{line}' is no device and no step. {Greeting}", ok: false),
    };

    /// <summary>A step that fails is the next again.</summary>
    private ShellReply RunSteps(int last, TextWriter? output)
    {
        for (; done < last; done++)
        {
            output?.Write($"{done + 1,4}  {lab.Steps[done].Text}\n");
            if (Run(lab.Steps[done]) is { Ok: false } failure) return failure;
        }

        return Say("");
    }

    private ShellReply RunTyped(string line)
    {
        try
        {
            var step = reader.Read(YamlReader.Read("", line.TrimStart('-', ' ')));
            return Run(step) is { Ok: false } failure ? failure : Say(step is ActionStep ? "" : "ok\n");
        }
        catch (LabException error)
        {
            return Say($" % {error.Message.Split(' ', 2)[1]}\n", ok: false);
        }
    }

    private ShellReply Run(Step step) => LabRunner.Try(run, () => step.Run(run), CancellationToken.None) is { } mismatch
        ? Say($"{mismatch.Describe()}\n", ok: false)
        : Say("");
}
