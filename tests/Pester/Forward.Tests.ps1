BeforeAll {
    Import-Module "$PSScriptRoot/../../out/Sola"
    Import-Module "$PSScriptRoot/Support/Support.psm1"
    $script:quietly = @{ WarningVariable = 'warning'; WarningAction = 'SilentlyContinue' }
    $measurement = New-SolaMeasurement f, p1 oi, ew, ns 12
    $script:kernel = $measurement | New-SolaKernel -LayerCount 24 -WarningVariable script:defaultWarnings
    $script:noise = $measurement | New-SolaNoise -Hours 24

    function Write-ModelTable([string] $Path, [double] $DensityFactor = 1) {
        # The built-in model, with the pressure that holds it up.
        $model = Get-SolaModel
        $pressure = 940.0
        $above = $model.Top
        $rows = foreach ($step in 0..599) {
            $height = 1.49 - [Math]::Pow(60, $step / 599)
            $pressure += 27400 * 1e-3 * $model.Density(($height + $above) / 2) * ($above - $height) * 1e8
            $above = $height
            [string]::Format([cultureinfo]::InvariantCulture, '{0:F9} {1:E7} {2:E7} {3:E7}',
                (1 + $height / 695.9894677),
                (1e5 * $model.SoundSpeed($height)), ($DensityFactor * 1e-3 * $model.Density($height)), $pressure)
        }
        @('# r/R c rho p') + $rows | Set-Content -LiteralPath $Path
    }
}

Describe 'Get-SolaModel' {
    It 'gives the built-in model, with units in its view' {
        (Get-SolaModel).SoundSpeed(0) | Should -BeGreaterThan 7.8
        Get-SolaModel | Out-String | Should -Match 'Bottom \(Mm\)'
    }

    It 'reads <_> as the model that is built in' -ForEach 'sun/cptrho.l5bi.d.15c', 'sun/fgong.l5bi.d.15c' {
        $model = Get-SolaModel (Get-SharedData $_)
        [Math]::Abs($model.Gravity - 274) | Should -BeLessThan 1
        $ours = New-SolaMeasurement p1 ew 12 | New-SolaKernel -Model $model -LayerCount 24
        $time = (New-SolaTravelTime $ours -UniformFlow 100 -Size 1).Values[0, 0, 0]
        [Math]::Abs($time / (New-SolaTravelTime $kernel -UniformFlow 100 -Size 1).Values[4, 0, 0] - 1) |
            Should -BeLessThan 0.01
    }

    It 'reads a table, and goes on after a file that is no model' {
        Write-ModelTable "$TestDrive/a[1].txt"
        Write-ModelTable "$TestDrive/b.txt" -DensityFactor 1000
        $model = Get-ChildItem $TestDrive -Filter *.txt |
            Get-SolaModel -ErrorVariable failure -ErrorAction SilentlyContinue @quietly
        "$warning" | Should -BeLike '*ends at a depth of 58.5 Mm*'
        [Math]::Abs($model.SoundSpeed(-5) - 22.433) | Should -BeLessThan 1e-3
        [Math]::Abs($model.Gravity - 274) | Should -BeLessThan 1
        "$failure" | Should -BeLike '*b.txt*cgs*'
    }

    It 'refuses a file that is no text' {
        $noise | Export-SolaData "$TestDrive/noise.fits"
        { Get-SolaModel "$TestDrive/noise.fits" -ErrorAction Stop } | Should -Throw -ErrorId 'NotAModel,*'
    }
}

Describe 'New-SolaMeasurement' {
    It 'makes every combination, with angles only for two points' {
        (New-SolaMeasurement F ew, PP-mn 14, 8.5 -Angle 0, 22.5).Name |
            Should -BeExactly 'f_ew_14', 'f_pp-mn_14', 'f_pp-mn_14_a22.5', 'f_ew_8.5',
            'f_pp-mn_8.5', 'f_pp-mn_8.5_a22.5'
        (New-SolaMeasurement -PhaseSpeed 15.8 -PhaseSpeedFwhm 4.9 -Geometry oi -Distance 8).Name |
            Should -BeExactly 'v15.8w4.9_oi_8'
    }

    It 'refuses <Why>' -ForEach @(
        @{ Why = 'a phase speed that skips another distance'; Id = 'NoWavePacket'
            Call = { New-SolaMeasurement -PhaseSpeed 13 -PhaseSpeedFwhm 3 -Geometry oi -Distance 40 } }
        @{ Why = 'a filter that rings for hours'; Id = 'NoWavePacket'
            Call = { New-SolaMeasurement -PhaseSpeed 15 -PhaseSpeedFwhm 0.01 -Geometry oi -Distance 8 } }
        @{ Why = 'a ridge that has died out'; Id = 'NoWavePacket'; Call = { New-SolaMeasurement f oi 180 } }
        @{ Why = 'a distance within a wavelength'; Id = 'NoWavePacket'; Call = { New-SolaMeasurement p4 oi 2 } }
        @{ Why = 'an unknown filter'; Id = 'UnknownFilter'; Call = { New-SolaMeasurement p9 oi 10 } }
        @{ Why = 'an unknown geometry'; Id = 'UnknownGeometry'; Call = { New-SolaMeasurement f we 10 } }
        @{ Why = 'an angle for an annulus'; Id = 'BadAngle'; Call = { New-SolaMeasurement f ew 10 -Angle 30 } }
        @{ Why = 'a speed with no width'; Id = 'WidthMismatch'
            Call = { New-SolaMeasurement -PhaseSpeed 15 -Geometry oi -Distance 8 } }
        @{ Why = 'a decimal comma'; Id = 'ParameterArgumentTransformationError'
            Call = { New-SolaMeasurement f oi '8,5' } }
    ) {
        $Call | Should -Throw -ErrorId "$Id,*"
    }

    It 'completes <Line>' -ForEach @(
        @{ Line = 'New-SolaMeasurement -Filter p'; Expected = 'p1', 'p2', 'p3', 'p4' }
        @{ Line = 'New-SolaMeasurement f oi,pp'; Expected = 'pp-mn', 'pp-diff' }
        @{ Line = 'New-SolaKernel -Quantity V'; Expected = 'vx', 'vy', 'vz' }
    ) {
        (TabExpansion2 $Line).CompletionMatches.CompletionText | Should -Be $Expected
    }
}

Describe 'New-SolaKernel and New-SolaNoise' {
    It 'have defaults that hold the kernels and suit each other' {
        $defaultWarnings | Should -BeNullOrEmpty
        $kernel.Quantities | Should -Be 'vx', 'vy', 'vz'
        $noise.Measurements | Should -Be $kernel.Measurements
        $noise.Box | Should -Be $kernel.Box
        (New-SolaMeasurement p1 mn 12 | New-SolaKernel -LayerCount 12).Quantities | Should -Be 'c2'
    }

    It 'hold the kernels of <_> in every geometry' -ForEach 'all', 'f', 'p1', 'p2', 'p3', 'p4' {
        $null = New-SolaMeasurement $_ oi, ew, ns, mn, pp-mn, pp-diff 16 -Angle 35 |
            New-SolaKernel -WarningVariable warning
        $warning | Should -BeNullOrEmpty
    }

    It 'warns of a box that is too <Fault>' -ForEach @(
        @{ Fault = 'shallow'; Box = @{ MaximumDepth = 2 }; Remedy = '*go down to*' }
        @{ Fault = 'narrow'; Box = @{ Size = 15 }; Remedy = '*raise -Size to*' }
    ) {
        $null = New-SolaMeasurement p1 oi 12 | New-SolaKernel @Box -LayerCount 12 @quietly
        "$warning" | Should -BeLike $Remedy
    }

    It 'warns of a box that cuts off the flow kernel of a mean' {
        $null = New-SolaMeasurement p1 mn 12 | New-SolaKernel -Quantity vz -Size 9 -LayerCount 12 @quietly
        "$warning" | Should -BeLike '*raise -Size to*'
    }

    It 'warns of an observation little longer than the travel time' {
        $null = New-SolaMeasurement f oi 14 | New-SolaNoise -Hours 1 -Size 1 @quietly
        "$warning" | Should -BeLike '*take 0.42 of the 1 hours*1.3 times*'
    }

    It 'show progress, and can be stopped' {
        # Left to run, this takes a quarter of an hour.
        $shell = [powershell]::Create().AddScript({
                Import-Module $args[0]
                New-SolaMeasurement all, p1, p2, p3, p4 oi (20..70) | New-SolaKernel -LayerCount 1000 -Quantity vx
            }).AddArgument((Get-RepositoryPath out/Sola))
        $running = $shell.BeginInvoke()
        while (-not $running.IsCompleted -and $shell.Streams.Progress.Count -eq 0) {
            Start-Sleep -Milliseconds 50
        }
        $shell.BeginStop($null, $null).AsyncWaitHandle.WaitOne(20000) | Should -BeTrue
        $shell.InvocationStateInfo.State | Should -Be 'Stopped'
        $shell.Streams.Progress[0].Activity | Should -BeLike 'New-Sola*'
        $shell.Dispose()
    }

    It 'warns of a pixel that cannot hold the waves' {
        $null = New-SolaMeasurement p1 oi 12 | New-SolaNoise -PixelSize 3 @quietly
        "$warning" | Should -BeLike 'A pixel of 3 Mm*0.838*'
    }

    It 'changes the waves with <Name>' -ForEach @(
        @{ Name = 'PeakFrequency'; Value = 2.6 }
        @{ Name = 'EnvelopeWidth'; Value = 0.25 }
        @{ Name = 'LineWidth'; Value = 200 }
        @{ Name = 'TransferScale'; Value = 3 }
        @{ Name = 'WavenumberRange'; Value = 0.2, 0.8 }
    ) {
        $setting = @{ $Name = $Value }
        $variance = (New-SolaMeasurement p1 oi 12 | New-SolaNoise -Hours 24 -Size 1 @setting).Values[0, 0, 0, 0]
        [Math]::Abs($variance / $noise.Values[3, 3, $noise.Box.CentreY, $noise.Box.CentreX] - 1) |
            Should -BeGreaterThan 0.03
    }

    It 'refuses <Why>' -ForEach @(
        @{ Why = 'depths given as heights'; Id = 'OutsideModel'
            Call = { $measurement | New-SolaKernel -Height 1, 2, 4 } }
        @{ Why = 'sound speed from differences'; Id = 'NoSensitivity'
            Call = { $measurement | New-SolaKernel -Quantity c2 } }
        @{ Why = 'an unknown quantity'; Id = 'UnknownQuantity'; Call = { $measurement | New-SolaKernel -Quantity rho } }
        @{ Why = 'a pixel in km'; Id = 'BadSize'; Call = { $measurement | New-SolaNoise -PixelSize 1460 } }
        @{ Why = 'a huge box'; Id = 'BadSize'; Call = { $measurement | New-SolaKernel -Size 100000 } }
        @{ Why = 'a frequency in microhertz'; Id = 'OutOfRange'
            Call = { $measurement | New-SolaNoise -PeakFrequency 3300 } }
        @{ Why = 'no time'; Id = 'NotPositive'; Call = { $measurement | New-SolaNoise -Hours 0 } }
        @{ Why = 'less time than the waves take'; Id = 'TooShort'; Call = { $measurement | New-SolaNoise -Hours 0.1 } }
        @{ Why = 'an empty pipeline'; Id = 'MeasurementCount'; Call = { @() | New-SolaKernel } }
    ) {
        $Call | Should -Throw -ErrorId "$Id,*"
    }
}

Describe 'New-SolaTravelTime' {
    It 'follows the sign conventions' {
        $uniform = (New-SolaTravelTime $kernel -UniformFlow 100, -50 -Size 4).Values
        $uniform[1, 0, 0] | Should -BeLessThan -10
        [Math]::Abs($uniform[2, 1, 3] / $uniform[1, 0, 0] + 0.5) | Should -BeLessThan 1e-9
        $cell = ($kernel | New-SolaTravelTime -Supergranule -Size 80, 64).Values
        $cell.Shape | Should -Be 6, 64, 80
        $cell[0, 32, 40] | Should -BeLessThan -10
        $cell[1, 32, 46] | Should -BeLessThan -1
        $cell[2, 26, 40] | Should -BeGreaterThan 1
        $mean = New-SolaMeasurement p1 mn 12 | New-SolaKernel -LayerCount 12
        ($mean | New-SolaTravelTime -SoundSpeed 0.05 -Depth 2 -Size 64).Values[0, 32, 32] |
            Should -BeLessThan -1
    }

    It 'warns of <Fault>' -ForEach @(
        @{ Fault = 'a map too small for the cell'; Given = @{ Supergranule = $true; Size = 64, 20 }
            Remedy = '*Raise -Size to 36.' }
        @{ Fault = 'a cell between the pixels'; Given = @{ Supergranule = $true; Radius = 1; Size = 8 }
            Remedy = '*2.92 Mm at least.' }
        @{ Fault = 'an anomaly between the layers'; Given = @{ SoundSpeed = 0.1; Depth = 3; DepthFwhm = 1
            Size = 40 }; Remedy = '*Raise -DepthFwhm*' }
    ) {
        $axes = @{ Quantity = 'vx', 'vy', 'vz', 'c2'; Name = 'a'; AxisOrder = 'measurement', 'quantity', 'z', 'y', 'x' }
        $own = New-SolaKernel -Values ([double[, , , , ]]::new(1, 4, 2, 3, 3)) -Height 0, -5 -PixelSize 1.46 @axes
        $null = New-SolaTravelTime $own @Given @quietly
        "$warning" | Should -BeLike $Remedy
    }

    It 'takes a perturbation as an array or a file' {
        $layers = (@(0, 0, 0), @(0, 0, 1), @(0, 0, 0)), (@(0, 0, 0), @(0, 0, 0), @(0, 3, 0))
        $own = New-SolaKernel -Values $layers -Height 0, -2 -PixelSize 2 -Quantity c2 -Name a
        $field = (@(1, 2, 3), @(4, 5, 6)), (@(10, 20, 30), @(40, 50, 60))
        $expected = 488, 612, 724, 140, 264, 376
        (New-SolaTravelTime $own $field).Values.ToArray() | ForEach-Object { [Math]::Round($_, 9) } |
            Should -Be $expected
        New-SolaTravelTime -Values $field -PixelSize 2 -AxisOrder measurement, y, x |
            Export-SolaData "$TestDrive/field.fits"
        (New-SolaTravelTime $own "$TestDrive/field.fits").Values.ToArray() |
            ForEach-Object { [Math]::Round($_, 9) } | Should -Be $expected
    }

    It 'refuses <Why>' -ForEach @(
        @{ Why = 'a quantity that the kernels lack'; Id = 'UnknownQuantity'
            Call = { New-SolaTravelTime $kernel -SoundSpeed 0.1 } }
        @{ Why = 'an array of the wrong shape'; Id = 'ShapeMismatch'
            Call = { New-SolaTravelTime $kernel ([double[, , ]]::new(24, 4, 4)) } }
        @{ Why = 'an anomaly in per cent'; Id = 'OutOfRange'; Call = { New-SolaTravelTime $kernel -SoundSpeed 5 } }
        @{ Why = 'a height given as a depth'; Id = 'OutOfRange'
            Call = { New-SolaTravelTime $kernel -SoundSpeed 0.1 -Depth -4 } }
        @{ Why = 'a data set with no file'; Id = 'NoFile'
            Call = { New-SolaTravelTime $kernel -Noise $noise -Dataset flow } }
        @{ Why = 'a seed with no noise'; Id = 'NoNoise'; Call = { New-SolaTravelTime $kernel -Supergranule -Seed 1 } }
        @{ Why = 'more maps than memory'; Id = 'TooLarge'
            Call = { New-SolaTravelTime $kernel -Noise $noise -Size 4096 -Count 100000 } }
    ) {
        $Call | Should -Throw -ErrorId "$Id,*"
    }
}

Describe 'Measure-SolaNoise' {
    It 'recovers the standard deviations that maps were drawn with' {
        $white = New-SolaNoise -Values 1, 2, 3, 4, 5, 6 -Name $kernel.Measurements
        $estimate = New-SolaTravelTime $kernel -Noise $white -Seed 1 -Count 10 -Size 64 | Measure-SolaNoise -Size 3
        foreach ($index in 0..5) {
            [Math]::Abs([Math]::Sqrt($estimate.Values[$index, $index, 1, 1]) / ($index + 1) - 1) |
                Should -BeLessThan 0.015
        }
    }

    It 'leaves out NaN pixels and the mean' {
        $rows = (101, [double]::NaN, 103), (98, 98, [double]::NaN)
        $map = New-SolaTravelTime -Values $rows -PixelSize 1 -AxisOrder y, x
        [Math]::Round(($map, $map, $map | Measure-SolaNoise -Size 1).Values[0, 0, 0, 0], 9) | Should -Be 4.5
    }

    It 'warns of too few maps' {
        $null = New-SolaTravelTime $kernel -Noise $noise -Seed 1 -Size 64 | Measure-SolaNoise @quietly
        "$warning" | Should -BeLike 'Too few maps for 6 measurements*'
    }
}
