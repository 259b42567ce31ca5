BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    Copy-SampleData $TestDrive
    Push-Location $TestDrive

    $script:inputs = @{ Kernel = Get-SolaKernel kernels.fits; Noise = Get-SolaNoise noise.fits }
    $script:single = @{ Kernel = Get-SolaKernel kernels.fits -Include f_ew_8; Noise = $inputs.Noise }
    $script:target = New-SolaTarget -Depth 1 -Quantity vx -Fwhm 15 -DepthFwhm 2

    # The largest difference, over the largest expected magnitude.
    function Get-Difference([double[]] $Expected, [double[]] $Actual) {
        $worst, $scale = ($Expected.Count -eq $Actual.Count ? 0.0 : [double]::NaN), 0.0
        for ($i = 0; $i -lt $Expected.Count; $i++) {
            $worst = [Math]::Max($worst, [Math]::Abs($Expected[$i] - $Actual[$i]))
            $scale = [Math]::Max($scale, [Math]::Abs($Expected[$i]))
        }
        [double]::IsNaN($worst) ? [double]::PositiveInfinity : $worst / $scale
    }
}

AfterAll {
    Pop-Location
}

Describe 'Real-space SOLA' {
    BeforeAll {
        $script:realSpace = $inputs + @{ Method = 'RealSpace'; Shifts = 3; WarningAction = 'Ignore' }
    }

    It 'gives the Fourier method where the shifts cover the grid' {
        $fourier = $target | Invoke-SolaInversion @single -Mu 1e-7 -GridSize 41 -Tolerance 0
        $dense = $target | Invoke-SolaInversion @single -Mu 1e-7 -GridSize 41 -Method RealSpace -Shifts 20
        Get-Difference $fourier.Weights.ToArray() $dense.Weights.ToArray() | Should -BeLessThan 1e-9
        Get-Difference $fourier.Misfit $dense.Misfit | Should -BeLessThan 1e-9
        Get-Difference $fourier.Noise $dense.Noise | Should -BeLessThan 1e-9
    }

    It "does so for the paper's 8281 unknowns" {
        $paper = @{
            Kernel   = Get-SolaKernel (Get-SharedData paper/kernels.fits)
            Noise    = Get-SolaNoise (Get-SharedData paper/noise.fits)
            Mu       = 1e-2
            GridSize = 91
        }
        $fourier = New-SolaTarget -MatchKernel -Fwhm 20 | Invoke-SolaInversion @paper -Tolerance 0
        $dense = New-SolaTarget -MatchKernel -Fwhm 20 | Invoke-SolaInversion @paper -Method RealSpace -Shifts 45
        [Math]::Round($dense.RelativeMisfit, 4), [Math]::Round($dense.Noise, 4) | Should -Be 0.0357, 0.0378
        Get-Difference $fourier.Weights.ToArray() $dense.Weights.ToArray() | Should -BeLessThan 1e-9
    }

    It 'has weights only within its shifts, whose maps have the noise that it reports' {
        $inversion = $target | Invoke-SolaInversion @realSpace -Mu 1e-7
        $inversion.Weights.Slice(1).ToArray() -ne 0 | Should -HaveCount 49
        $map = $inversion |
            Get-SolaMap (New-SolaTravelTime $inputs.Kernel -Noise $inputs.Noise -Seed 1 -Size 384) -Periodic
        $map.Noise | Should -Be $inversion.Noise
        Get-Difference $map.Noise $map.Scatter | Should -BeLessThan 0.05
    }

    It 'traces an L-curve whose points, noise levels and corner can be solved again' {
        $curve = $target | Measure-SolaLCurve @realSpace
        $corner = $curve | Where-Object IsCorner
        $corner | Should -HaveCount 1
        $curve.Noise | Should -Be ($curve.Noise | Sort-Object -Descending)
        $curve.Misfit | Should -Be ($curve.Misfit | Sort-Object)

        $again = $corner | Invoke-SolaInversion -WarningAction Ignore
        $again.Settings.Method, $again.Settings.Shifts | Should -Be RealSpace, 3
        Get-Difference $corner.Noise $again.Noise | Should -BeLessThan 1e-9
        Get-Difference $corner.Mu ($target | Invoke-SolaInversion @realSpace -NoiseLevel $corner.Noise).Mu |
            Should -BeLessThan 1e-3
        $mu = ($target | Invoke-SolaInversion @realSpace -GridSize $again.GridSize -MassConserving).Mu
        [Math]::Abs([Math]::Log($mu / $corner.Mu)) | Should -BeLessThan ([Math]::Log($curve[1].Mu / $curve[0].Mu))
    }

    It 'refuses <Case>' -ForEach @(
        @{
            Case   = 'a size that cannot fit'
            Option = @{ Shifts = 1500; Mu = 1; MemoryLimit = 1GB }
            Id     = 'OutOfMemory'
            Words  = '*needs at least *GB*fewer -Shifts*'
        }
        @{
            Case   = 'a size over the limit'
            Option = @{ Shifts = 10; Mu = 1; MemoryLimit = 5MB }
            Id     = 'OutOfMemory'
            Words  = '*needs at least *MB, and 5MB is allowed by -MemoryLimit*'
        }
        @{ Case = 'to guess the shifts'; Option = @{ Mu = 1 }; Id = 'BadShifts'; Words = '*needs -Shifts*' }
        @{
            Case   = 'a noise level out of reach'
            Option = @{ Shifts = 1; NoiseLevel = 1e-3 }
            Id     = 'NoiseLevelOutOfReach'
            Words  = '*ranges from * m/s*'
        }
    ) {
        { $target | Invoke-SolaInversion @inputs -Method RealSpace @Option } | Should -Throw $Words -ErrorId "$Id,*"
    }

    It 'stops on Ctrl+C in the middle of the factorisation' {
        $shell = [powershell]::Create().AddScript({
                param([string] $Module, [psobject] $Target, [hashtable] $Option)
                Import-Module $Module
                $Target | Measure-SolaLCurve @Option -Method RealSpace -Shifts 45
            }).AddArgument((Get-RepositoryPath out/Sola)).AddArgument($target).AddArgument($single)
        $step = 'Factorising the matrix'
        try {
            $running = $shell.BeginInvoke()
            $progress = $shell.Streams.Progress
            while (-not $running.IsCompleted -and $progress.ReadAll().StatusDescription -notcontains $step) {
                Start-Sleep -Milliseconds 20
            }
            $shell.Stop()
            $shell.InvocationStateInfo.State | Should -Be Stopped
            $shell.Streams.Error | Should -BeNullOrEmpty
        }
        finally {
            $shell.Dispose()
        }
    }
}

Describe 'Classical and (2+1)D OLA' {
    It 'gives <Method> results that are mapped, saved, appraised and plotted beside SOLA' -ForEach @(
        @{ Method = 'Classical'; Option = @{ Shifts = 3 }; Caption = 'classical OLA' }
        @{ Method = 'Separable'; Option = @{}; Caption = '(2+1)D OLA' }
    ) {
        $inversion = $target | Invoke-SolaInversion @inputs -Method $Method @Option -NoiseLevel 60 -WarningAction Stop
        $inversion | Export-SolaData "$Method.fits"
        $saved = Import-SolaData "$Method.fits"
        $sola = $target | Invoke-SolaInversion @inputs -Mu 1e-7

        $saved.Settings.Method | Should -Be $Method
        $averaging = $saved | Get-SolaAveragingKernel -Kernel $inputs.Kernel -WarningAction Stop
        $averaging, ($sola | Get-SolaAveragingKernel) | Export-SolaPlot "$Method.svg"
        Get-Content "$Method.svg" -Raw | Should -BeLike "*$Caption*"
        $uniform = New-SolaTravelTime $inputs.Kernel -UniformFlow 100, -70 -Size 64
        Get-Difference 100 ($saved | Get-SolaMap $uniform -Periodic).Mean | Should -BeLessThan 1e-6
        $quiet = New-SolaTravelTime $inputs.Kernel -Noise $inputs.Noise -Seed 4 -Size 384
        Get-Difference 60 ($saved | Get-SolaMap $quiet -Periodic).Scatter | Should -BeLessThan 0.05
    }

    It "needs no width for the Sun's rotation, and agrees with SOLA at the depth and width that it reaches" {
        $pair = @{ Kernel = Get-SharedData rotation/kernels.fits; Noise = Get-SharedData rotation/noise.fits }
        $splittings = Get-SolaTravelTime (Get-SharedData rotation/splittings.fits)

        $classical = 7, 21 | New-SolaTarget | Invoke-SolaInversion @pair -Method Classical -NoiseLevel 0.1 |
            Get-SolaMap $splittings
        $sola = $classical | ForEach-Object { New-SolaTarget $_.ReachedDepth -DepthFwhm $_.ReachedDepthFwhm } |
            Invoke-SolaInversion @pair -NoiseLevel 0.1 | Get-SolaMap $splittings

        foreach ($i in 0, 1) {
            [Math]::Abs($classical[$i].ReachedDepth - $classical[$i].Depth) |
                Should -BeLessThan ($classical[$i].ReachedDepthFwhm / 2)
            [Math]::Abs($classical[$i].Mean - $sola[$i].Mean) | Should -BeLessThan (3 * [double]::Hypot(0.1, 0.1))
        }
    }
}

Describe 'Least squares' {
    BeforeAll {
        $script:tau = Get-SolaTravelTime tau.fits
        $script:shallow = $inputs + @{ Quantity = 'vx'; Depth = 1 }
    }

    It 'gives the closed form for one measurement of one number' {
        $one = @{
            Kernel = New-SolaKernel -Values 2 -Height 0 -Quantity vx -PixelSize 1
            Noise  = New-SolaNoise -Values @(3) -PixelSize 1
        }
        $map = Invoke-SolaRlsInversion @one -Mu 0.5 -TravelTime (New-SolaTravelTime -Values 7 -PixelSize 1)

        # (7 - 2 q)^2 / 9 + 0.5 q^2 is least at q = 7 w, with w = 2 / 8.5.
        $found = $map.Mean, $map.Noise, ($map.Inversion | Get-SolaAveragingKernel).Values.ToArray()[0]
        Get-Difference ((14 / 8.5), (6 / 8.5), (4 / 8.5)) $found | Should -BeLessThan 1e-12
    }

    It 'maps every quantity in every layer, from the top down' {
        $maps = Invoke-SolaRlsInversion @inputs -TravelTime $tau -Mu 1e-6 -WarningAction Ignore
        $maps.Quantity | Should -Be (('vx', 'vy', 'vz') * 16)
        $maps.Depth | Select-Object -Unique |
            Should -Be ($inputs.Kernel.Heights | ForEach-Object { 0 - $_ } | Sort-Object)
    }

    It 'gives inversions that make the same maps later, also from disk' {
        $direct = Invoke-SolaRlsInversion @shallow -TravelTime $tau -Periodic -Mu 1e-6 -DepthSmoothing 2
        Invoke-SolaRlsInversion @shallow -Mu 1e-6 -DepthSmoothing 2 | Export-SolaData rls.fits
        $saved = Import-SolaData rls.fits
        $saved.Settings.Method, $saved.Settings.DepthSmoothing | Should -Be LeastSquares, 2
        Get-Difference $direct.Values.ToArray() ($saved | Get-SolaMap $tau -Periodic).Values.ToArray() |
            Should -BeLessThan 1e-12
        $averaging = $saved | Get-SolaAveragingKernel -Kernel $inputs.Kernel
        Get-Difference ($direct.Inversion | Get-SolaAveragingKernel).Values.ToArray() $averaging.Values.ToArray() |
            Should -BeLessThan 1e-12
    }

    It 'predicts the scatter of maps of noise' {
        $quiet = New-SolaTravelTime $inputs.Kernel -Noise $inputs.Noise -Seed 2 -Size 270
        $maps = Invoke-SolaRlsInversion @inputs -TravelTime $quiet -Mu 1e-6 -Depth 1, 4 -Periodic -MassConserving
        $maps | Should -HaveCount 6
        $maps | ForEach-Object { Get-Difference $_.Noise $_.Scatter } | Should -BeLessThan 0.03
    }

    It 'sees a uniform flow through the integral of its averaging kernel' {
        $uniform = New-SolaTravelTime $inputs.Kernel -UniformFlow 100 -Size 64
        $map = Invoke-SolaRlsInversion @shallow -TravelTime $uniform -Mu 1e-6
        $averaging, $z = ($map.Inversion | Get-SolaAveragingKernel).Values.Slice(0), $inputs.Kernel.Heights
        $integral = 0..15 | ForEach-Object {
            $thickness = [Math]::Abs($z[[Math]::Min($_ + 1, 15)] - $z[[Math]::Max($_ - 1, 0)]) / 2
            [Linq.Enumerable]::Sum($averaging.Slice($_).ToArray()) * $thickness
        } | Measure-Object -Sum
        $map.Mean | Should -BeGreaterThan 0
        Get-Difference (100 * $integral.Sum * $map.PixelSize * $map.PixelSize) $map.Mean | Should -BeLessThan 1e-9
    }

    It 'trades resolution for noise by damping and by smoothing' {
        $plain = Invoke-SolaRlsInversion @shallow -Mu 1e-6
        $damped = Invoke-SolaRlsInversion @shallow -Mu 1e-4
        $deep = Invoke-SolaRlsInversion @shallow -Mu 1e-6 -DepthSmoothing 5
        $wide = Invoke-SolaRlsInversion @shallow -Mu 1e-6 -HorizontalSmoothing 10
        $damped.Noise, $deep.Noise, $wide.Noise | Should -BeLessThan $plain.Noise
        $wide.ReachedFwhm | Should -BeGreaterThan $plain.ReachedFwhm
        $deep.ReachedDepthFwhm | Should -BeGreaterThan $plain.ReachedDepthFwhm
    }

    It 'has compact weights by default, whose error bar holds for a map of any size' {
        $inversion = Invoke-SolaRlsInversion @inputs -Mu 1e-6 -Quantity vz -Depth 3 -WarningAction Ignore
        $quiet = New-SolaTravelTime $inputs.Kernel -Noise $inputs.Noise -Seed 3 -Size 250, 310

        $inversion.Radius | Should -BeLessThan ($inversion.GridSize * $inversion.PixelSize / 2)
        $inversion.MapNoise | Should -Be $inversion.Noise
        Get-Difference $inversion.Noise ($inversion | Get-SolaMap $quiet -Periodic).Scatter | Should -BeLessThan 0.03
    }

    It 'takes an upflow for a downflow, with a warning, only where mass conservation is turned off' {
        $times = New-SolaTravelTime $inputs.Kernel -Supergranule -Size 64
        $upflow = $inputs + @{ TravelTime = $times; Periodic = $true; Mu = 1e-5; Quantity = 'vz'; Depth = 1 }

        $warning, $plain = Invoke-SolaRlsInversion @upflow -MassConserving:$false 3>&1
        $conserving = Invoke-SolaRlsInversion @upflow -WarningAction Stop

        $warning | Should -BeLike '*wrong sign*-MassConserving*'
        $plain.Values[32, 32] | Should -BeLessThan 0
        $conserving.Values[32, 32] | Should -BeGreaterThan 0
    }

    It 'reports the width of its blur under -MassConserving, and not that of its one cell' {
        $option = $shallow + @{ Mu = 1e-6; HorizontalSmoothing = 10 }
        $plain, $conserving = $false, $true | ForEach-Object { Invoke-SolaRlsInversion @option -MassConserving:$_ }
        $layers = ($conserving | Get-SolaAveragingKernel).Values.Slice(0)

        Get-Difference $plain.ReachedFwhm $conserving.ReachedFwhm | Should -BeLessThan 0.25
        $middle = $conserving.GridSize -shr 1
        $layer = 0..15 | Sort-Object { $layers[$_, $middle, $middle] } | Select-Object -Last 1
        $layers[$layer, $middle, ($middle + 1)] / $layers[$layer, $middle, $middle] | Should -BeGreaterThan 0.8
    }

    It 'refuses <Case>' -ForEach @(
        @{ Case = 'a mu of zero'; Option = @{ Mu = 0 }; Words = '*-Mu is 0*' }
        @{ Case = 'smoothing under the signal'; Option = @{ DepthSmoothing = 1 }; Words = '*give -Mu*' }
        @{ Case = 'an unknown quantity'; Option = @{ Mu = 1; Quantity = 'c2' }; Words = '*c2*vx*' }
        @{ Case = 'a depth outside the box'; Option = @{ Mu = 1; Depth = 30 }; Words = '*30*' }
        @{
            Case   = 'negative smoothing'
            Option = @{ Mu = 1; HorizontalSmoothing = -1 }
            Words  = '*-HorizontalSmoothing is -1*'
        }
        @{
            Case   = 'more weights than fit'
            Option = @{ Mu = 1; MemoryLimit = 10MB }
            Words  = '*needs *MB*-Depth and -Quantity*'
        }
    ) {
        { Invoke-SolaRlsInversion @inputs @Option } | Should -Throw $Words
    }

    It 'refuses travel times that lack a measurement' {
        { Invoke-SolaRlsInversion @inputs -Mu 1 -TravelTime (Get-SolaTravelTime tau.fits -Exclude p1_ns_14) } |
            Should -Throw "*'p1_ns_14'*" -ErrorId 'MeasurementMismatch,*'
    }
}

Describe 'A measurement given twice' {
    It 'changes no figure of <Method>, and brings one warning' -ForEach @(
        @{
            Method = 'the Fourier method'
            Invert = { param([hashtable] $Option) $target | Invoke-SolaInversion @Option }
        }
        @{
            Method = 'the real-space method'
            Invert = { param([hashtable] $Option) $target | Invoke-SolaInversion @Option -Method RealSpace -Shifts 4 }
        }
        @{
            Method = 'least squares'
            Invert = { param([hashtable] $Option) Invoke-SolaRlsInversion @Option -Quantity vx -Depth 1 }
        }
    ) {
        $kernel, $values = $single.Kernel, [double[, , , , ]]::new(2, 3, 16, 41, 41)
        foreach ($copy in 0, 1) {
            [Buffer]::BlockCopy($kernel.Values.ToArray(), 0, $values, 4 * $values.Length * $copy, 4 * $values.Length)
        }
        $axes = @{ Quantity = $kernel.Quantities; Height = $kernel.Heights; PixelSize = $kernel.PixelSize }
        $twice = New-SolaKernel -Values $values -Name f_ew_8, f_ew_8 @axes

        foreach ($option in @{ Mu = 1e-7 }, @{ Mu = 1e-7; GridSize = 84 }) {
            $expected = & $Invert ($option + $single)
            $output = & $Invert ($option + @{ Kernel = $twice; Noise = $inputs.Noise }) 3>&1
            $warnings, $actual = @($output).Where({ $_ -is [Management.Automation.WarningRecord] }, 'Split')

            Get-Difference $expected.Misfit $actual.Misfit | Should -BeLessThan 1e-6
            Get-Difference $expected.Noise $actual.Noise | Should -BeLessThan 1e-6
            $warnings | Should -HaveCount 1
            "$warnings" | Should -BeLike '*singular*'
        }
    }
}

Describe 'examples/CompareMethods.ps1' {
    It 'finds the flow of a simulated Sun by every method, as well as each says that it will' {
        $rows = & (Get-RepositoryPath examples/CompareMethods.ps1) -Quick -Seed 2 -Shifts 5 -PassThru

        $rows | Should -HaveCount 9
        foreach ($row in $rows) {
            $row.Aimed.Correlation | Should -BeGreaterThan ($row.Map.ExpectedCorrelation - 0.1) -Because $row.Method
            $row.OverBar | Should -BeLessThan 1.3 -Because $row.Method

            # A point's figures count the typical Sun's finest flows, which this one lacks.
            if ($row.Map.Target.Fwhm) {
                $row.OverBar | Should -BeGreaterThan 0.7 -Because $row.Method
                [Math]::Abs($row.Aimed.Slope - $row.Map.Gain) | Should -BeLessThan 0.2 -Because $row.Method
            }
        }

        # The default is as good as it says. It beats the paper's cost on average: one small Sun scatters by as much.
        $rows[0].OverBar | Should -BeLessThan 1.1
        $rows[0].Map.TotalError | Should -BeLessThan $rows[2].Map.TotalError
        $rows[2, 4] | ForEach-Object { Get-Difference $rows[0].Noise $_.Noise } | Should -BeLessThan 0.03
    }
}
